"""Work done in a forked child, which may be killed or denied things without harm."""

import multiprocessing
import os

import pytest

FORKING = [
    pytest.mark.skipif(os.name == "nt", reason="the faults are made with fork and signals"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


def in_child(work, *arguments):
    child = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    child.start()
    return child


def exit_code(child):
    child.join(120)
    return child.exitcode
