import os
import signal

import pytest

import sirqs_gt as sq


@pytest.fixture
def karate():
    return sq.load_network("karate")


def test_ctrl_c_waits_for_the_end_of_the_step(karate):
    def interrupting(view):
        if (view.step, view.supervisor) == (3, 0):
            os.kill(os.getpid(), signal.SIGINT)
        return view.importance

    state = sq.SIRQSState(karate, supervisors=2, patrol=interrupting, seed=1)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            state.iterate_sync(100)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert state.step == 3
    state.iterate_sync()
    assert state.step == 4
