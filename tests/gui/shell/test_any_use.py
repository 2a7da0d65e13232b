from tests.support.monkey import Monkey


def test_a_random_user_meets_no_fault_and_loses_no_work(user, tmp_path):
    user.click(user.cards()["Mill Creek"])
    monkey = Monkey(user, tmp_path, seed=1)
    monkey.run(150)
    assert monkey.faults == []
    assert len(monkey.done) > 6
