"""Check the layers in pyproject.toml. import-linter has a command, but no module to run."""

from importlinter.cli import lint_imports_command

if __name__ == "__main__":
    lint_imports_command()
