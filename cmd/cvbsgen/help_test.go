package main

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func helpOf(t *testing.T, command *cobra.Command, flag string) string {
	return string(must(t, strings.TrimPrefix(command.CommandPath(), "cvbsgen")+" "+flag))
}

// flagsShown returns the long names in the left column of some help.
func flagsShown(help string) []string { return matches(`(?m)^  (?:-\w,|   ) --([\w-]+)`, help) }

func TestHelpFitsOnAScreen(t *testing.T) {
	root := newRoot(new(console))
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	eachCommand(root, func(command *cobra.Command) {
		name, help := command.CommandPath(), helpOf(t, command, "--help")
		lines := strings.Split(strings.TrimSuffix(help, "\n"), "\n")
		rows := 0
		for _, line := range lines {
			rows += max(1, (textWidth(line)+79)/80) // a terminal folds a long line
		}
		assert.LessOrEqual(t, rows, 50, name)
		assert.Contains(t, lines[len(lines)-1], "--help-all", name)
		if command.Example != "" {
			assert.Contains(t, help, "Examples:\n  cvbsgen ", name)
		}
	})
}

func TestHelpShowsTheEverydayFlags(t *testing.T) {
	root := newRoot(new(console))
	for _, name := range slices.Sorted(maps.Keys(everydayFlags)) {
		command, _, err := root.Find([]string{name})
		require.NoError(t, err)
		require.Equal(t, name, command.Name())
		want := append(strings.Fields(everydayFlags[name]), "quiet", configFlag)
		assert.ElementsMatch(t, want, flagsShown(helpOf(t, command, "--help")), name)
	}
}

func TestHelpAllHasEveryFlagUnderItsHeading(t *testing.T) {
	eachCommand(newRoot(new(console)), func(command *cobra.Command) {
		help := helpOf(t, command, "--help-all")
		assert.Contains(t, help, command.Example)
		headings := map[string]string{}
		for part := range strings.SplitSeq(help, "\n\n") {
			heading, _, _ := strings.Cut(part, ":\n")
			for _, name := range flagsShown(part) {
				headings[name] = strings.ReplaceAll(heading, "\n", " ")
			}
		}
		words := strings.Join(strings.Fields(help), " ")
		command.LocalFlags().VisitAll(func(f *pflag.Flag) {
			assert.Equal(t, append(f.Annotations[groupKey], "Flags")[0], headings[f.Name], f.Name)
			_, text := pflag.UnquoteUsage(f)
			assert.Contains(t, words, text)
		})
		assert.Contains(t, headings, "quiet")
		for line := range strings.Lines(strings.Replace(help, command.Example, "", 1)) {
			assert.LessOrEqual(t, textWidth(strings.TrimSuffix(line, "\n")), 80, line)
		}
	})
}

func TestManPagesHaveEveryFlag(t *testing.T) {
	eachCommand(newRoot(new(console)), func(command *cobra.Command) {
		var page strings.Builder
		require.NoError(t, doc.GenMan(command, nil, &page))
		check := func(f *pflag.Flag) { assert.Contains(t, page.String(), `\fB--`+f.Name+`\fP`, command.Name()) }
		command.LocalFlags().VisitAll(check)
		command.InheritedFlags().VisitAll(check)
	})
}

func TestHelpAllRunsNothingWhereverItStands(t *testing.T) {
	inTempDir(t)
	want := string(must(t, "generate --help-all"))
	for _, line := range []string{
		"--help-all generate", "generate -o a.wav --help-all", "generate --help-all -h", "help generate --help-all",
	} {
		assert.Equal(t, want, string(must(t, line)), line)
	}
	assert.Equal(t, must(t, "generate -h"), must(t, "help generate"))
	assert.Empty(t, filesHere(t))
}
