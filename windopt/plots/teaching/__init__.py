"""Pictures that teach how a genetic algorithm works."""
