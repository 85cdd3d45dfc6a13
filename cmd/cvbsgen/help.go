package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// everydayFlags lists the flags that --help shows for each command. A command that is not here shows them all.
var everydayFlags = map[string]string{
	"generate": "output standard rate pattern duration frames loop fit type rf frequency channel sound impair teletext",
	"stream":   "device standard rate pattern duration loop shuffle fit gain rf frequency channel sound teletext",
	"decode":   "output square-pixels depth frames method sound vitc captions teletext standard rate type rf start",
	"measure":  "json pulses duration standard rate type levels rf start",
	"scope":    "output view line from to units standard rate type start",
	"monitor":  "port pattern vits impair standard rate type",
	"qualify":  "decoder timeout standard rate type container only html json baseline",
	"trace":    "output standard duration frames crystal-ppm cold-start timing genlock",
}

const (
	groupKey     = "group"
	helpAllFlag  = "help-all"
	plainHeading = "Flags"
	// shortExamples is the most examples that --help shows.
	shortExamples = 3
)

// group adds flags that --help-all lists under a heading of their own.
func group(command *cobra.Command, heading string, add func(*pflag.FlagSet)) {
	set := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	set.SortFlags = false
	add(set)
	set.VisitAll(func(f *pflag.Flag) { annotate(f, groupKey, heading) })
	command.Flags().AddFlagSet(set)
}

func annotate(f *pflag.Flag, key string, values ...string) {
	if f.Annotations == nil {
		f.Annotations = map[string][]string{}
	}
	f.Annotations[key] = values
}

// useGroupedHelp gives every command a short --help and a full --help-all.
func useGroupedHelp(root *cobra.Command) {
	all := &helpAll{root: root}
	root.PersistentFlags().VarPF(all, helpAllFlag, "", "help with every flag").NoOptDefVal = "true"
	root.SetHelpFunc(func(command *cobra.Command, _ []string) {
		_, _ = io.WriteString(command.OutOrStdout(), helpText(command, all.on))
	})
}

// helpAll is the value of --help-all. Setting it sets --help too, so that cobra prints the help and runs nothing.
type helpAll struct {
	root *cobra.Command
	on   bool
}

func (h *helpAll) Type() string { return "bool" }

func (h *helpAll) IsBoolFlag() bool { return true }

func (h *helpAll) String() string { return strconv.FormatBool(h.on) }

func (h *helpAll) Set(text string) (err error) {
	h.on, err = strconv.ParseBool(text)
	if h.on {
		askForHelp(h.root)
	}
	return err
}

func askForHelp(command *cobra.Command) {
	// The help command has to run, to find the command that it was asked about.
	if f := command.Flags().Lookup("help"); f != nil && command.Name() != "help" {
		_ = f.Value.Set("true")
	}
	for _, sub := range command.Commands() {
		askForHelp(sub)
	}
}

func helpText(command *cobra.Command, all bool) string {
	sections := []string{
		reflow(cmp.Or(command.Long, command.Short)),
		"Usage:\n  " + usageLine(command),
		section("Examples", examples(command, all)),
		section("Commands", commandList(command)),
	}
	if all {
		sections = append(sections, flagSections(command)...)
	} else {
		sections = append(sections, section(plainHeading, flagList(shortFlags(command))), helpFooter(command))
	}
	sections = slices.DeleteFunc(sections, func(text string) bool { return text == "" })
	return strings.Join(sections, "\n\n") + "\n"
}

func section(heading, body string) string {
	if body == "" {
		return ""
	}
	return wrap("", heading+":") + "\n" + body
}

func usageLine(command *cobra.Command) string {
	if command.HasAvailableSubCommands() {
		return command.CommandPath() + " COMMAND [flags]"
	}
	return command.UseLine()
}

// examples returns them all, or the first few that fit on a line. They are never wrapped, so that they can be pasted.
func examples(command *cobra.Command, all bool) string {
	if all {
		return command.Example
	}
	lines := strings.Split(command.Example, "\n")
	fitting := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return textWidth(line) > helpWidth })
	if len(fitting) == 0 {
		return lines[0]
	}
	return strings.Join(fitting[:min(len(fitting), shortExamples)], "\n")
}

func commandList(command *cobra.Command) string {
	var rows []helpRow
	for _, sub := range command.Commands() {
		if sub.IsAvailableCommand() || sub.Name() == "help" {
			rows = append(rows, helpRow{sub.Name(), sub.Short})
		}
	}
	return helpTable(rows)
}

func helpFooter(command *cobra.Command) string {
	path := command.CommandPath()
	if command.HasAvailableSubCommands() {
		return fmt.Sprintf("For a command's flags, see %s COMMAND --help or --%s.", path, helpAllFlag)
	}
	return fmt.Sprintf("For every flag, see %s --%s.", path, helpAllFlag)
}

func flagsIn(set *pflag.FlagSet) (flags []*pflag.Flag) {
	set.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			flags = append(flags, f)
		}
	})
	return flags
}

// shortFlags returns the everyday flags of a command, and then those that every command has.
func shortFlags(command *cobra.Command) []*pflag.Flag {
	everyday, listed := everydayFlags[command.Name()]
	own := slices.DeleteFunc(flagsIn(command.LocalFlags()), func(f *pflag.Flag) bool {
		return listed && !slices.Contains(strings.Fields(everyday), f.Name)
	})
	return slices.DeleteFunc(append(own, flagsIn(command.InheritedFlags())...), func(f *pflag.Flag) bool {
		return f.Name == "help" || f.Name == helpAllFlag
	})
}

// flagSections returns every flag under its heading, the ungrouped ones first.
func flagSections(command *cobra.Command) (sections []string) {
	headings := []string{plainHeading}
	groups := map[string][]*pflag.Flag{}
	for _, f := range flagsIn(command.LocalFlags()) {
		heading := plainHeading
		if named := f.Annotations[groupKey]; named != nil {
			heading = named[0]
		}
		if !slices.Contains(headings, heading) {
			headings = append(headings, heading)
		}
		groups[heading] = append(groups[heading], f)
	}
	for _, heading := range headings {
		sections = append(sections, section(heading, flagList(groups[heading])))
	}
	return append(sections, section("Flags of every command", flagList(flagsIn(command.InheritedFlags()))))
}

func flagList(flags []*pflag.Flag) string {
	rows := make([]helpRow, len(flags))
	for i, f := range flags {
		rows[i] = flagRow(f)
	}
	return helpTable(rows)
}

// flagRow lets pflag word a flag's argument and default, and parts its two columns.
func flagRow(f *pflag.Flag) helpRow {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.AddFlag(f)
	name, text, _ := strings.Cut(strings.TrimSpace(set.FlagUsages()), "   ")
	if f.Shorthand == "" {
		name = "    " + name
	}
	return helpRow{name, text}
}
