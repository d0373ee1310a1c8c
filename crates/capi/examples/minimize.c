/* Minimises |y0 - 1| + |y1 + 2| where y0 + y1 <= -3. The least is 2. */

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cutplane.h"

static CutplaneCode reply(CutplaneSolver *solver, const double y[2]) {
    if (y[0] + y[1] > -3) {
        const double normal[2] = {1, 1};
        CutplaneCode code = cutplane_add_feasibility_cut(solver, -3, NULL, normal, 2, CUTPLANE_NO_TAG);
        return code == CUTPLANE_CODE_OK ? cutplane_tell(solver, NULL, true) : code;
    }
    const double slope[2] = {y[0] > 1 ? 1 : -1, y[1] > -2 ? 1 : -1};
    return cutplane_tell_subgradient(solver, fabs(y[0] - 1) + fabs(y[1] + 2), slope, 2);
}

int main(void) {
    CutplaneProblem *problem = cutplane_problem_new(2, 1, false);
    CutplaneCode code = cutplane_set_option(problem, "tolerance", "1e-8");
    CutplaneSolver *solver = cutplane_solver_new(problem);
    cutplane_problem_free(problem);

    double y[2];
    while (code == CUTPLANE_CODE_OK && (code = cutplane_ask(solver, y, 2, NULL)) == CUTPLANE_CODE_OK) {
        code = reply(solver, y);
    }

    CutplaneOutcome outcome;
    if (code == CUTPLANE_CODE_DONE) {
        code = cutplane_outcome(solver, &outcome, y, 2);
    }
    cutplane_solver_free(solver);
    if (code != CUTPLANE_CODE_OK) {
        fprintf(stderr, "%s\n", cutplane_last_error());
        return 2;
    }
    printf("%s: %.6f at (%g, %g), after %zu calls\n", outcome.status, outcome.objective, y[0], y[1], outcome.oracle_calls);
    return strcmp(outcome.status, "optimal") != 0;
}
