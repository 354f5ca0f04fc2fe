package diag

import (
	"fmt"
	"iter"
	"strings"
)

const (
	longestSuggestion = 64

	// suggestionBudget keeps a file with many wrong names among many right
	// ones from taking quadratic time. Later diagnostics go without a hint.
	suggestionBudget = 30_000_000
)

// Suggest returns `; did you mean "x"?` for the candidate nearest to name, or
// "" if none is near.
func (l *List) Suggest(name string, candidates iter.Seq[string]) string {
	if len(name) > longestSuggestion || l.compared > suggestionBudget {
		return ""
	}
	folded := strings.ToLower(name)
	best, bestDistance := "", max(1, (len(name)+1)/3)+1
	for candidate := range candidates {
		l.compared += 16
		lengthGap := max(len(candidate)-len(name), len(name)-len(candidate))
		if candidate == name || lengthGap > bestDistance {
			continue
		}
		l.compared += len(name) * len(candidate)
		d := distance(folded, strings.ToLower(candidate))
		if d >= max(len(name), len(candidate)) {
			continue // nothing is alike, as in "a" and "c"
		}
		// Ties go by name, as candidates may come from a map.
		if d < bestDistance || d == bestDistance && candidate < best {
			best, bestDistance = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b string) int {
	// In the row for a[:i], place j has the distance to b[:j]. A swap looks two rows back,
	// so three rows are kept, and used in turn.
	n := len(b) + 1
	rows := make([]int, 3*n)
	older, above, row := rows[:n], rows[n:2*n], rows[2*n:]
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, above, row = above, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			substitute := above[j-1]
			if a[i-1] != b[j-1] {
				substitute++
			}
			row[j] = min(substitute, above[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
