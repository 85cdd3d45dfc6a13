package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const groupKey = "group"

// group adds flags that the help lists under a heading of their own.
func group(command *cobra.Command, heading string, add func(*pflag.FlagSet)) {
	set := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	set.SortFlags = false
	add(set)
	set.VisitAll(func(f *pflag.Flag) { f.Annotations = map[string][]string{groupKey: {heading}} })
	command.Flags().AddFlagSet(set)
}

// groupedFlags returns the help for a command's flags, the ungrouped ones first.
func groupedFlags(command *cobra.Command) string {
	headings, sets := []string{"Flags"}, map[string]*pflag.FlagSet{}
	command.LocalFlags().VisitAll(func(f *pflag.Flag) {
		heading := append(f.Annotations[groupKey], "Flags")[0]
		if sets[heading] == nil {
			sets[heading] = pflag.NewFlagSet(heading, pflag.ContinueOnError)
			sets[heading].SortFlags = false
		}
		if sets[heading].AddFlag(f); !slices.Contains(headings, heading) {
			headings = append(headings, heading)
		}
	})
	var sections []string
	for _, heading := range headings {
		sections = append(sections, fmt.Sprintf("%s:\n%s", heading, sets[heading].FlagUsages()))
	}
	return strings.TrimSpace(strings.Join(sections, "\n"))
}

func useGroupedHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(),
		"Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}", "{{groupedFlags .}}", 1))
}
