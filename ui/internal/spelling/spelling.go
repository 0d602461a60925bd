// Package spelling finds what a mistyped name was meant to be.
package spelling

import "strings"

// Nearest gives the candidate that takes the fewest edits to reach, or "" if
// there are no candidates.
func Nearest(typed string, candidates []string) string {
	nearest, fewest := "", 0
	for i, candidate := range candidates {
		if edits := distance(strings.ToLower(typed), strings.ToLower(candidate)); i == 0 || edits < fewest {
			nearest, fewest = candidate, edits
		}
	}
	return nearest
}

// distance is Levenshtein's, a row at a time.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal, row[j+1] = row[j+1], min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
