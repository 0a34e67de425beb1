package epigraph.internal.compile;

import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Expr.Stored;
import epigraph.internal.model.Transition;

/**
 * A lag or a waiting in compiled code: the solver reads its input from the workspace, and writes
 * its output there.
 *
 * @param mask a matrix outside whose non-zero entries the lag is not needed, or null
 * @param lag the original formula, which holds the law and the death rate
 * @param waiting the transition if this is a waiting; otherwise null
 * @param infects whether its input is a rate of new infections, by {@link InfectionLags}
 */
record CompiledLag(
    Stored output,
    Stored input,
    ParameterEntry mask,
    Lag lag,
    Transition waiting,
    boolean infects) {}
