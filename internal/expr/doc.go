// Package expr says what a model's Python means, without Python and without side effects.
// It works on the trees of package python.
//
// An [Evaluator] and a [Context] give the values that are constant: numbers, strings, lists,
// tuples, NumPy arrays and the results of pure functions. Wherever they cannot be sure of
// Python's answer they give an error, never a guess. An [Outline] has the places of the global
// names, for an edit, and a [Flow] says which names depend on which.
package expr
