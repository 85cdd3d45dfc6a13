package lineup

import (
	"cmp"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Compare gives the natural order of file names: numbers go by their values, letters
// without regard to case, and "show" comes before "show 2".
func Compare(a, b string) int {
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	return cmp.Or(compareNaturally(stem(a), stem(b)), compareNaturally(a, b), strings.Compare(a, b))
}

func compareNaturally(a, b string) int {
	for a != "" && b != "" {
		x, restOfA := cutNumber(a)
		y, restOfB := cutNumber(b)
		order := cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
		if restOfA == a || restOfB == b {
			first, sizeA := utf8.DecodeRuneInString(a)
			second, sizeB := utf8.DecodeRuneInString(b)
			order, restOfA, restOfB = cmp.Compare(unicode.ToLower(first), unicode.ToLower(second)), a[sizeA:], b[sizeB:]
		}
		if order != 0 {
			return order
		}
		a, b = restOfA, restOfB
	}
	return cmp.Compare(len(a), len(b))
}

// cutNumber returns the digits at the start of a text, without their leading zeros.
func cutNumber(text string) (digits, rest string) {
	rest = strings.TrimLeft(text, "0123456789")
	return strings.TrimLeft(text[:len(text)-len(rest)], "0"), rest
}
