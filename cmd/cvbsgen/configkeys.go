package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/file/settings"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// commandLineOnly lists the flags that a file cannot set.
var commandLineOnly = []string{configFlag, "help", helpAllFlag, "version"}

// findFlags finds the flag for each key. It checks the tables of other commands too, so that a misspelt key shows
// on any run.
func findFlags(command *cobra.Command, all []settings.Setting) (keys []configKey, err error) {
	for _, s := range all {
		key := configKey{Setting: s}
		if err := key.find(command); err != nil {
			return nil, key.locate(err)
		}
		if key.flag == nil {
			continue // the heading of a table
		}
		same := slices.IndexFunc(keys, func(k configKey) bool { return k.table == key.table && k.flag == key.flag })
		if same >= 0 {
			return nil, key.locate(fmt.Errorf("%s is already set on line %d.\nGive it once",
				key.flag.Name, keys[same].Line))
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// flagName takes a key in any letter case, with underscores for hyphens, and with the dashes of a flag.
func flagName(key string) string {
	return strings.TrimPrefix(strings.ReplaceAll(strings.ToLower(key), "_", "-"), "--")
}

// find sets the key's table and flag.
func (k *configKey) find(running *cobra.Command) error {
	command, names := running, k.Key
	isTable := func() bool { return len(names) > 1 || k.Kind == settings.Table }
	if isTable() {
		commands := configurable(running.Root())
		i := slices.IndexFunc(commands, func(c *cobra.Command) bool { return c.Name() == flagName(names[0]) })
		if i < 0 {
			return unknownTable(running, names[0])
		}
		command, names = commands[i], names[1:]
		k.table = command.Name()
	}
	switch {
	case len(names) == 0:
		return nil
	case isTable():
		return fmt.Errorf("[%s] cannot hold the table %q.\nWrite key = value, with an array for a repeatable flag",
			k.table, names[0])
	case slices.Contains(commandLineOnly, flagName(names[0])):
		return fmt.Errorf("%s cannot be set in a file.\nGive --%[1]s on the command line", flagName(names[0]))
	}
	k.flag = command.Flag(flagName(names[0]))
	if k.flag == nil {
		return unknownKey(command, flagName(names[0]))
	}
	return nil
}

// configurable returns the commands that can have a table.
func configurable(root *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(slices.Clone(root.Commands()), func(c *cobra.Command) bool {
		return !c.IsAvailableCommand() || c.HasSubCommands()
	})
}

func unknownTable(command *cobra.Command, name string) error {
	if command.Flag(flagName(name)) != nil {
		return fmt.Errorf("%s is a flag, not a table.\nWrite %[1]s = \"VALUE\", or an array if it is repeatable", name)
	}
	var names []string
	for _, c := range configurable(command.Root()) {
		names = append(names, c.Name())
	}
	return setting.Unknown("table", name, names)
}

func unknownKey(command *cobra.Command, name string) error {
	var tables []string
	for _, other := range configurable(command.Root()) {
		if other.Flag(name) != nil {
			tables = append(tables, "["+other.Name()+"]")
		}
	}
	if tables != nil {
		return fmt.Errorf("%s has no flag --%s.\nMove the key under %s",
			command.Name(), name, strings.Join(tables, " or "))
	}
	return fmt.Errorf("there is no key %q.\n%s", name, keyRemedy(command, name))
}

func keyRemedy(command *cobra.Command, name string) string {
	var names []string
	for _, f := range slices.Concat(flagsIn(command.LocalFlags()), flagsIn(command.InheritedFlags())) {
		if isShorthand(f, name) {
			return "Did you mean " + f.Name + "?"
		}
		if !slices.Contains(commandLineOnly, f.Name) {
			names = append(names, f.Name)
		}
	}
	near := setting.Nearest(name, names)
	switch {
	case name == "input" || name == "inputs":
		return "Name the inputs on the command line"
	case slices.Contains(names, "impair") && slices.Contains(chain.ImpairmentNames(), name):
		return fmt.Sprintf(`Did you mean impair = ["%s=VALUE"]?`, name)
	case near != "":
		return "Did you mean " + near + "?"
	}
	return fmt.Sprintf("A key is the long name of a flag; see %s --%s", command.CommandPath(), helpAllFlag)
}

func isShorthand(f *pflag.Flag, name string) bool {
	return f.Shorthand != "" && f.Shorthand == strings.TrimPrefix(name, "-")
}
