package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/file/settings"
	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

const configFlag = "config"

// configuration fills in, from the files of --config, the flags that the command line has left out.
type configuration struct {
	*console
	paths   []string
	applied []configKey
}

// configKey is a setting whose key has been found to name a flag.
type configKey struct {
	settings.Setting
	table string // the name of a command, or empty at the top of the file
	flag  *pflag.Flag
}

// useConfig adds --config to every command. Call it when the root has its commands and its PersistentPreRun.
func useConfig(root *cobra.Command, c *console) {
	config := &configuration{console: c}
	root.PersistentFlags().StringArrayVar(&config.paths, configFlag, nil, "take flags from a TOML `file`")
	_ = root.MarkPersistentFlagFilename(configFlag, "toml")
	prepare := root.PersistentPreRun
	root.PersistentPreRunE = func(command *cobra.Command, args []string) error {
		err := config.load(command, args)
		if err == nil && prepare != nil {
			prepare(command, args)
		}
		return err
	}
	for _, command := range root.Commands() {
		run := command.RunE
		command.RunE = func(command *cobra.Command, args []string) error { return config.trace(run(command, args)) }
	}
}

// commandIndex returns the index of the first word that is neither a flag nor the file of --config, or -1.
func commandIndex(args []string) int {
	for i, word := range args {
		if !strings.HasPrefix(word, "-") && (i == 0 || args[i-1] != "--"+configFlag) {
			return i
		}
	}
	return -1
}

// load goes from the strongest source to the weakest: the command line, then the last file's table for the
// command, then the top of that file, and so back to the first file.
func (c *configuration) load(command *cobra.Command, args []string) error {
	if !command.HasParent() {
		return nil
	}
	decided := decidedByCommandLine(command, args)
	for _, path := range slices.Backward(c.paths) {
		keys, err := c.read(command, path)
		if err != nil {
			return err
		}
		for _, table := range []string{command.Name(), ""} {
			layer := slices.DeleteFunc(slices.Clone(keys), func(k configKey) bool {
				return k.table != table || decided[k.flag.Name]
			})
			if err := c.apply(command, layer, decided); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *configuration) read(command *cobra.Command, path string) ([]configKey, error) {
	if path == "-" || path == "" {
		return nil, usagef("--%s cannot be %q.\nName a TOML file", configFlag, path)
	}
	file, err := textfile.ReadUpTo(path, settings.MaxSize)
	if err != nil {
		return nil, err
	}
	all, err := settings.Parse(file)
	if err != nil {
		return nil, usage(err)
	}
	if file.Legacy {
		c.notef("%s is not Unicode, and is read as Windows-1252.", path)
	}
	return findFlags(command, all)
}

// apply sets the flags of one layer, and adds to those that weaker layers must leave alone.
func (c *configuration) apply(command *cobra.Command, layer []configKey, decided map[string]bool) error {
	for _, key := range layer {
		values, err := key.flagValues(command)
		if err != nil {
			return key.locate(err)
		}
		for _, value := range values {
			if err := command.Flags().Set(key.flag.Name, value); err != nil {
				return key.locate(flagError(command, err))
			}
		}
		decide(decided, command, key.flag)
		key.Values = values
		if len(values) > 0 {
			c.applied = append(c.applied, key)
		}
	}
	return nil
}

func (k configKey) locate(err error) error { return usage(fmt.Errorf("%s: %w", k.Position(), err)) }

// rivalFlags lists, by command, the flags that it refuses together: any on the left with any on the right.
var rivalFlags = map[string][][2]string{
	"generate": {{"frames", "duration"}, {"frequency", "channel"}, {"invert", "rf"}},
	"stream":   {{"frames", "duration"}, {"frequency", "channel"}, {"invert", "rf"}},
	"trace":    {{"frames", "duration"}},
	"qualify": {
		{"export", "decoder score html json junit baseline"},
		{"score", "decoder standard rate type levels container yc frames seed"},
	},
}

// rivalsOfInputs lists, by command, the flags that it refuses together with an input.
var rivalsOfInputs = map[string]string{
	"generate": "pattern",
	"stream":   "pattern",
	"monitor":  "pattern vits impair crystal-ppm",
}

// decidedByCommandLine returns the names of the flags that no file may set.
func decidedByCommandLine(command *cobra.Command, args []string) map[string]bool {
	decided := map[string]bool{}
	command.Flags().Visit(func(f *pflag.Flag) { decide(decided, command, f) })
	if len(args) > 0 {
		markAll(decided, rivalsOfInputs[command.Name()])
	}
	return decided
}

// decide marks a flag and, unless it is switched off, its rivals.
func decide(decided map[string]bool, command *cobra.Command, f *pflag.Flag) {
	decided[f.Name] = true
	if value := f.Value.String(); value == "" || value == "false" {
		return
	}
	for _, pair := range rivalFlags[command.Name()] {
		for side, names := range pair {
			if slices.Contains(strings.Fields(names), f.Name) {
				markAll(decided, pair[1-side])
			}
		}
	}
}

func markAll(decided map[string]bool, names string) {
	for name := range strings.FieldsSeq(names) {
		decided[name] = true
	}
}
