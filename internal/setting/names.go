package setting

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// synonyms lists, for each kind of choice, the other spellings of its names.
var synonyms = map[string]map[string]string{
	"system": {
		"b": "palb", "g": "bg palg palbg", "i": "pali", "d": "pald", "k": "dk palk paldk",
		"l": "secaml", "m": "ntscm", "n": "paln",
	},
	"matrix":      {"bt601": "601 rec601", "bt709": "709 rec709", "bt2020": "2020 rec2020"},
	"field order": {"top": "tff topfirst upper", "bottom": "bff bottomfirst lower", "progressive": "prog none"},
}

var punctuation = regexp.MustCompile(`[-_ ./]`)

// spelling returns a name in lower case, without its punctuation.
func spelling(name string) string { return punctuation.ReplaceAllString(strings.ToLower(name), "") }

// Choose returns the choice that prints as name, however that is spelt.
func Choose[T any](kind, name string, choices []T) (T, error) {
	typed, names := spelling(name), Names(choices)
	for i, each := range names {
		if typed == spelling(each) || slices.Contains(strings.Fields(synonyms[kind][each]), typed) {
			return choices[i], nil
		}
	}
	var none T
	return none, Unknown(kind, name, names)
}

// Names returns each choice as it prints.
func Names[T any](choices []T) []string {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = fmt.Sprint(choice)
	}
	return names
}

// Unknown returns the error for a name that is none of some names.
func Unknown(kind, name string, names []string) error {
	list := strings.Join(names, ", ")
	if near := Nearest(name, names); near != "" {
		return Invalidf("there is no %s %q.\nDid you mean %s? The choices are %s", kind, name, near, list)
	}
	return Invalidf("there is no %s %q.\nThe choices are %s", kind, name, list)
}

// Nearest returns the name that was most likely meant, or "" if none is close.
func Nearest(typed string, names []string) (best string) {
	typed = strings.ToLower(typed)
	least := max(2, len(typed)/2) + 1
	for _, name := range names {
		distance := levenshtein.ComputeDistance(typed, name)
		if len(typed) > 2 && strings.Contains(name, typed) {
			distance = min(distance, 2)
		}
		if distance < least && len(name) > 1 { // a single letter is near anything
			best, least = name, distance
		}
	}
	return best
}

// Plural returns a count with its noun.
func Plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// SomeOf lists the first few names.
func SomeOf(names []string) string {
	const most = 4
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
