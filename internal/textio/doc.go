// Package textio holds the rules for text that all formats share: how numbers
// are spelled, what is safe to show to a person, and how a document is written.
package textio
