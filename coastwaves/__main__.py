"""`python -m coastwaves`, the same as the `coastwaves` command."""

from coastwaves.cli.main import main

if __name__ == "__main__":
    main(prog_name="coastwaves")
