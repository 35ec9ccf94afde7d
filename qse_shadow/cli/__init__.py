"""The command line: thin calls into the public API."""

from qse_shadow.cli.app import main
