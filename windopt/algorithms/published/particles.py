"""Nies and Zuidhof (2015): each turbine is a particle. Their report gives no constants."""

from __future__ import annotations

import numpy as np
from pymoo.core.population import Population

from windopt.algorithms.base import LayoutAlgorithm, feasibility_first
from windopt.engine.geometry.particles import fly, pushes
from windopt.engine.runtime.jit import Floats, plain
from windopt.errors import unknown
from windopt.model.common.checks import number
from windopt.operators.legal import nearby_count, with_count
from windopt.operators.sampling import spread_counts
from windopt.operators.search_budget import evaluations_left

MEMORIES = ("layout", "position", "none")
COUNT_TRIES = 40  # random layouts in each of the two rounds that choose the number of turbines
LIGHTEST = 0.1  # the mass of the weakest turbine; the strongest has 1
DRAG = 0.7  # the share of its velocity that a particle keeps from step to step
RECALL = 0.15  # the share of the way to its remembered place that is added to its velocity
REACH = 2.5  # in spacings; particles further apart do not push each other
# Two accelerations, in spacings for each step squared.
PUSH = 2e-4
RESTLESSNESS = 8e-3


class Particles(LayoutAlgorithm):
    """The method of Nies and Zuidhof (2015), named "particles": each turbine is a particle.

    A turbine that yields more is heavier, and pushes its neighbours harder, while weak ones
    roam. If the number of turbines is free, it is that of the best of some random layouts.

    It needs one objective, and the continuous or the variable encoding. Each step of all the
    particles is one evaluation, and the usual budget is 2,000.

    Args:
        memory: What draws each particle back. With "layout" it is drawn to its place in the best
            layout so far, with "position" to where it did best itself, and with "none" to nothing.
        restitution: The share of its speed, from 0 to 1, that a particle keeps when it collides
            with a neighbour, an exclusion or the boundary.
    """

    encodings = ("continuous", "variable")
    _single_objective = True
    usual_budget = ("evaluations", 2000)

    def __init__(self, *, memory: str = "layout", restitution: float = 0.5) -> None:
        super().__init__()
        if memory not in MEMORIES:
            raise unknown("memory", memory, MEMORIES)
        self.memory = memory
        self.restitution = number("restitution", restitution, zero=True, most=1)

    def _begin(self) -> Population:
        problem = self.problem
        rng = self.random_state
        free = problem.turbines[0] < problem.turbines[1] and not self.start
        tries = int(np.clip(evaluations_left(self) / 10, 1, COUNT_TRIES)) if free else 1

        def best_of(layouts: list[Floats]) -> None:
            population, scored = self._scored(layouts)
            k = min(range(len(layouts)), key=lambda k: feasibility_first(population[k]))
            key = feasibility_first(population[k])
            if not len(self.pop) or key < feasibility_first(self.pop[0]):
                self.pop = population[[k]]
                self._yield_kw = scored[k].turbine_power_kw

        def at_random(counts: list[int]) -> list[Floats]:
            return [with_count(problem.space, np.empty((0, 2)), count, rng) for count in counts]

        best_of(self._starts() or at_random(spread_counts(problem.space, tries, rng).tolist()))
        if free:
            count = len(self._yield_kw)
            best_of(at_random([nearby_count(problem.space, count, rng) for _ in range(tries)]))
        if not self.pop[0].feas:
            best_of([self._towards_limits(problem.decode(self.pop[0].X))])
        self._home = problem.decode(self.pop[0].X)
        self._home_kw = self._yield_kw.copy()
        self._velocity = np.zeros((len(problem.scenario.fixed) + len(self._home), 2))
        return self.pop

    def _step(self) -> Population:
        problem = self.problem
        scenario = problem.scenario
        xy = problem.decode(self.pop[0].X)
        fixed = len(scenario.fixed)
        spacing_m = scenario.site.min_spacing_m
        bodies = plain(np.concatenate([scenario.fixed, xy]).T)
        merit = (self._yield_kw - self._yield_kw.min()) / (np.ptp(self._yield_kw) + 1e-9)
        mass = np.append(np.ones(fixed), LIGHTEST + (1 - LIGHTEST) * merit)

        xs, ys = bodies
        push = np.empty_like(self._velocity)
        pushes(xs, ys, mass, REACH * spacing_m, push)
        calm = 1 - min(self.termination.perc, 1.0)  # the swarm settles as the budget runs out
        jitter = self.random_state.normal(size=xy.shape)
        force = PUSH * push[fixed:] + RESTLESSNESS * (1 - merit[:, None]) * jitter
        velocity = self._velocity[fixed:]
        velocity += calm * spacing_m * force / mass[fixed:, None] - (1 - DRAG) * velocity
        if self.memory != "none":
            velocity += RECALL * (self._home - xy)
        fly(scenario.site.region, xs, ys, fixed, self._velocity, mass, self.restitution)

        population, (layout,) = self._scored([bodies.T[fixed:]])
        self._yield_kw = layout.turbine_power_kw
        if self.memory == "position":
            better = self._yield_kw > self._home_kw
            self._home[better] = layout.xy[better]
            self._home_kw[better] = self._yield_kw[better]
        elif feasibility_first(population[0]) < feasibility_first(self.opt[0]):
            self._home = layout.xy.copy()
        return population
