import highspy

from optbench.algorithms import generate_instance, solve


def test_a_user_s_own_solve_with_more_threads_does_not_break_ours():
    highspy.Highs.resetGlobalScheduler(True)
    theirs = highspy.Highs()
    theirs.silent()
    theirs.setOptionValue("threads", 3)
    theirs.minimize(theirs.addVariable(0, 1))
    outcome = solve("pmedian", generate_instance("pmedian", "uniform", n=9, p=2, rounding="nearest"), "mip")
    assert outcome.objective == outcome.bound
