//! The subproblems of a decomposition, solved by HiGHS.
