package main

import (
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A flag that may stand alone takes its value after "=". These are the values that it
// also takes after a space, by the name or the type of the flag.
var optionalValues = map[string]*regexp.Regexp{
	"vitc": regexp.MustCompile(`^\d+([:;.,]\d+)+$`),
	"slow": regexp.MustCompile(`(?i)^\d[\d.,e]* ?[km]?(hz|s/s|sps)?$`),
	"bool": regexp.MustCompile(`^(true|false)$`),
}

// attachValues joins such values to their flags. A word that names a file stays an input.
func attachValues(command *cobra.Command, args []string) []string {
	for i := 0; i+1 < len(args) && args[i] != "--"; i++ {
		name, isLong := strings.CutPrefix(args[i], "--")
		if f := command.Flags().Lookup(name); isLong && f != nil && isValueOf(f, args[i+1]) {
			args = slices.Concat(args[:i], []string{args[i] + "=" + args[i+1]}, args[i+2:])
		}
	}
	return args
}

func isValueOf(f *pflag.Flag, word string) bool {
	syntax := optionalValues[f.Name]
	if syntax == nil {
		syntax = optionalValues[f.Value.Type()]
	}
	return f.NoOptDefVal != "" && syntax != nil && syntax.MatchString(word) && !exists(word)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
