package main

import (
	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen/internal/bench/measure"
	"github.com/cvbsgen/cvbsgen/internal/bench/qualify"
	"github.com/cvbsgen/cvbsgen/internal/bench/scope"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
)

// flagChoices gives a shell the values of a flag, in whichever command has it.
var flagChoices = map[string]func() []string{
	"standard":    func() []string { return setting.Names(standards()) },
	"pattern":     patternNames,
	"impair":      chain.ImpairmentNames,
	"type":        func() []string { return setting.Names(pcm.Types) },
	"levels":      func() []string { return setting.Names(pcm.AllLevels) },
	"container":   func() []string { return setting.Names(container.Formats) },
	"fit":         func() []string { return setting.Names(fits) },
	"matrix":      func() []string { return setting.Names(matrices) },
	"field-order": func() []string { return setting.Names(fieldOrders) },
	"rf":          func() []string { return setting.Names(rf.Systems) },
	"device":      func() []string { return setting.Names(device.Kinds) },
	"wss":         func() []string { return setting.Names(vbi.Formats) },
	"tolerances":  func() []string { return setting.Names(measure.AllTolerances) },
	"only":        qualify.Tests,
	"view":        func() []string { return setting.Names(scope.Views) },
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
