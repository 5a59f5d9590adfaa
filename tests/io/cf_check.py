"""The CF compliance checker, as a list of its complaints at any priority."""

import warnings

import pytest


def cf_complaints(path):
    suite = pytest.importorskip("compliance_checker.suite").CheckSuite()
    if not suite.checkers:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            suite.load_all_available_checkers()
    with suite.load_dataset(str(path)) as file:
        results, crashes = suite.run_all(file, ["cf:1.11"], skip_checks=[])["cf:1.11"]
    return [*crashes, *_failures(results)]


def _failures(results):
    for result in results:
        if result.value[0] < result.value[1]:
            yield from result.msgs or _failures(result.children)
