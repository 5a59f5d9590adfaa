# The checks of .ci/run that take seconds. They use the tools of the active environment, so install
# the extra `lint` in it and then run `pre-commit install`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^coastwaves/
        pass_filenames: false
      - id: lint-imports
        name: the import rule
        entry: lint-imports
        language: system
        files: ^coastwaves/
        pass_filenames: false
