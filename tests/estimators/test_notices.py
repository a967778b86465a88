import copy
import pickle

import pytest

from estimators import Code, EstimationError, Notice, with_code


@pytest.mark.parametrize("kind", [Notice, EstimationError])
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_code_and_fields_survive_the_way_to_another_process(kind, clone):
    back = clone(kind("a click", code=Code.TRANSIENT, time=0.25))
    assert (type(back), str(back)) == (kind, "a click")
    assert (back.code, back.fields) == ("transient", {"time": 0.25})


def test_a_reworded_notice_keeps_its_code_and_plain_text_has_none():
    first = Notice("a click", code=Code.TRANSIENT, time=0.25)
    named = Notice.of(first, f"U1: {first}", channel=1)
    assert with_code(["a transient", named], Code.TRANSIENT) == ["U1: a click"]
    assert named.fields == {"time": 0.25, "channel": 1}
