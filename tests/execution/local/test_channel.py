import threading
from multiprocessing import Pipe

import numpy as np
import pytest

from cspbench.execution.local.channel import receive, send


def test_arrays_larger_than_the_socket_arrive_whole_and_in_order():
    square = np.arange(1_000_000).reshape(1000, 1000)
    arrays = [square, square.T, square[::2], square > 7, square[:0]]
    ours, theirs = Pipe()
    sender = threading.Thread(target=lambda: (send(ours, arrays), send(ours, "go"), ours.close()))
    sender.start()
    for received, sent in zip(receive(theirs), arrays, strict=True):
        assert np.array_equal(received, sent)
    assert receive(theirs) == "go"
    with pytest.raises(EOFError):
        receive(theirs)
    sender.join()
