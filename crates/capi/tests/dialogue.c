/* Bad arguments are refused by name, and the weights of a Lagrangian dual are its primal solution. */

#include <assert.h>
#include <math.h>
#include <string.h>

#include "cutplane.h"

#define OK(call) assert((call) == CUTPLANE_CODE_OK)
#define REFUSED(call, cause) assert((call) == CUTPLANE_CODE_ERROR && strstr(cutplane_last_error(), cause))

int main(void) {
    const double zeros[3] = {0, 0, 0}, ones[3] = {1, 1, 1}, none[3] = {INFINITY, INFINITY, INFINITY};
    assert(!cutplane_problem_new(SIZE_MAX, 1, false) && !cutplane_solver_new(NULL));
    cutplane_solver_free(NULL);

    CutplaneProblem *problem = cutplane_problem_new(3, 3, true);
    REFUSED(cutplane_set_bounds(problem, zeros, none, SIZE_MAX), "dimension");
    REFUSED(cutplane_set_bounds(problem, zeros, NULL, 3), "`upper` is null");
    REFUSED(cutplane_set_start(problem, none, 3), "starting point");
    REFUSED(cutplane_set_option(problem, "tolerence", "1e-8"), "no such option");
    REFUSED(cutplane_set_option(problem, "time-limit", "-1"), "negative");
    OK(cutplane_set_option(problem, "absolute-tolerance", "-1"));
    assert(!cutplane_solver_new(problem) && strstr(cutplane_last_error(), "absolute tolerance"));
    OK(cutplane_set_option(problem, "absolute-tolerance", "1e-6"));
    OK(cutplane_set_bounds(problem, zeros, none, 3));
    OK(cutplane_set_linear(problem, ones, 3, 0));
    REFUSED(cutplane_set_component_bounds(problem, zeros, 2), "components");
    CutplaneProblem *floored = cutplane_problem_new(1, 1, false);
    OK(cutplane_set_component_bounds(floored, zeros, 1));
    CutplaneSolver *brief = cutplane_solver_new(floored);
    CutplaneOutcome first;
    double point;
    /* |y - 1|, whose oracle knows where it meets the floor. */
    OK(cutplane_ask(brief, &point, 1, NULL));
    OK(cutplane_add_feasible_point(brief, ones, 1, zeros));
    OK(cutplane_tell_subgradient(brief, 1, (const double[]){-1}, 1));
    OK(cutplane_outcome(brief, &first, &point, 1));
    assert(!strcmp(first.status, "optimal") && point == 1 && isnan(first.estimate));
    cutplane_solver_free(brief);
    cutplane_problem_free(floored);

    CutplaneSolver *solver = cutplane_solver_new(problem);

    double y[3];
    CutplaneQuery query;
    REFUSED(cutplane_tell(solver, NULL, true), "ask before");
    REFUSED(cutplane_ask(NULL, y, 3, NULL), "`solver` is null");
    REFUSED(cutplane_ask(solver, y, 2, NULL), "dimension");
    /* Duty k covers the trips k and k + 1 at a cost of one. */
    while (cutplane_ask(solver, y, 3, &query) == CUTPLANE_CODE_OK) {
        assert(query.cost_weight == 1);
        REFUSED(cutplane_tell_subgradient(solver, NAN, ones, 3), "NaN");
        double total = 0;
        for (size_t k = 0; k < 3; k++) {
            const size_t trips[2] = {k, (k + 1) % 3};
            const double value = fmin(0, 1 - y[trips[0]] - y[trips[1]]), slope[2] = {-(value < 0), -(value < 0)};
            OK(cutplane_add_optimality_cut(solver, k, value, trips, slope, 2, value < 0 ? (int64_t)k : CUTPLANE_NO_TAG));
            total += value;
        }
        OK(cutplane_tell(solver, &total, true));
    }

    CutplaneOutcome outcome;
    int64_t tags[100];
    double weights[100], shares[3] = {0, 0, 0};
    OK(cutplane_outcome(solver, &outcome, NULL, 0));
    assert(!strcmp(outcome.status, "optimal") && fabs(outcome.bound - 1.5) < 1e-5);
    REFUSED(cutplane_cut_weights(solver, tags, weights, 1), "room for 1");
    OK(cutplane_cut_weights(solver, tags, weights, 100));
    for (size_t i = 0; i < outcome.cut_weights; i++) shares[tags[i]] += weights[i];
    for (size_t k = 0; k < 3; k++) assert(fabs(shares[k] - 0.5) < 1e-4);
    cutplane_solver_free(solver);

    solver = cutplane_solver_find_point(problem, 1e-6);
    while (cutplane_ask(solver, y, 3, NULL) == CUTPLANE_CODE_OK) {
        if (y[0] + y[1] + y[2] > -1) OK(cutplane_add_feasibility_cut(solver, -1, NULL, ones, 3, CUTPLANE_NO_TAG));
        OK(cutplane_tell(solver, NULL, true));
    }
    OK(cutplane_outcome(solver, &outcome, y, 3));
    assert(!strcmp(outcome.status, "infeasible") && isnan(outcome.objective));
    cutplane_solver_free(solver);
    cutplane_problem_free(problem);
    return 0;
}
