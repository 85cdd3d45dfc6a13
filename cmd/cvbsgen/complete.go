package main

import (
	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen/internal/bench/qualify"
	"github.com/cvbsgen/cvbsgen/internal/bench/scope"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
)

// flagChoices gives a shell the values of a flag, in whichever command has it.
var flagChoices = map[string]func() []string{
	"standard":    func() []string { return namesOf(standards()) },
	"pattern":     patternNames,
	"impair":      chain.ImpairmentNames,
	"type":        func() []string { return namesOf(pcm.Types) },
	"levels":      func() []string { return namesOf(pcm.AllLevels) },
	"container":   func() []string { return namesOf(container.Formats) },
	"fit":         func() []string { return namesOf(fits) },
	"matrix":      func() []string { return namesOf(matrices) },
	"field-order": func() []string { return namesOf(fieldOrders) },
	"rf":          func() []string { return namesOf(rf.Systems) },
	"device":      func() []string { return namesOf(device.Kinds) },
	"wss":         func() []string { return namesOf(vbi.Formats) },
	"only":        qualify.Tests,
	"view":        func() []string { return namesOf(scope.Views) },
}

func completeValues(command *cobra.Command) {
	for name, choices := range flagChoices {
		f := command.Flags().Lookup(name)
		if f == nil {
			continue
		}
		if argumentName(f) == "file" {
			continue // as decode's --wss does
		}
		complete := func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return choices(), cobra.ShellCompDirectiveNoFileComp
		}
		_ = command.RegisterFlagCompletionFunc(name, complete)
	}
	for _, sub := range command.Commands() {
		completeValues(sub)
	}
}
