from windopt.cli import main

main(prog_name="windopt")
