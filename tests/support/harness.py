"""The pytest plugin behind rfa_add_pytest.

A run in which anything was skipped ends with the code that CTest shows as a skip, or fails if CI
is set. A case that does not apply to a build is no skip: mark it only_if(False) and it is left out.
"""
import os

import pytest

SKIP_CODE = 77


def pytest_configure(config):
    config.addinivalue_line("markers", "only_if(condition): leaves a case out where it is false")


def pytest_collection_modifyitems(config, items):
    def applies(item):
        return all(mark.args[0] for mark in item.iter_markers("only_if"))

    config.hook.pytest_deselected(items=[item for item in items if not applies(item)])
    items[:] = filter(applies, items)


def pytest_sessionfinish(session):
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        in_ci = os.environ.get("CI") == "true"
        session.exitstatus = pytest.ExitCode.TESTS_FAILED if in_ci else SKIP_CODE
