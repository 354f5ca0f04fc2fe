// Package ir is the form in which a model is compiled: a graph of scalar operations.
//
// Every value is a float64. A truth value is 0 or 1, and a whole number is exact up to
// 2^53; the types of Python and the shapes of arrays are settled before this form is made.
// A branch is a [Select] between two values that are both computed, so an operation that
// can fail is a [Check] whose condition includes the branch's. A loop is a [Loop].
//
// A [System] is a graph with the model's states, events and scopes. [System.Finish] orders
// it into a [Program], whose routines read and write numbered slots. Package machine runs
// a program, and package cgen prints it as C. Neither knows of any block.
package ir
