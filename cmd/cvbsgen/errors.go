package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

const (
	exitSuccess     = 0
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130 // as a shell reports Ctrl-C
)

// errInterrupted ends a run that was stopped by a signal and has already reported that.
var errInterrupted = errors.New("interrupted")

// usagef returns an error for a fault in the command line.
func usagef(format string, args ...any) error { return setting.Invalidf(format, args...) }

// usage marks an error, if there is one, as a fault in the command line.
func usage(err error) error { return setting.Invalid(err) }

func isUsage(err error) bool { return errors.Is(err, cvbsgen.ErrSetting) }

func sentence(message string) string {
	if strings.HasSuffix(message, "?") {
		return message
	}
	return message + "."
}

func listOf[T any](choices []T) string { return strings.Join(setting.Names(choices), ", ") }

func flagError(command *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if errors.As(err, &unknown) && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		command.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		name := unknown.GetSpecifiedName()
		near := setting.Nearest(name, names)
		if slices.Contains(names, "impair") && slices.Contains(chain.ImpairmentNames(), name) {
			near = "impair " + name + "=VALUE"
		}
		if near != "" {
			return usagef("there is no flag --%s.\nDid you mean --%s?", name, near)
		}
	}
	var invalid *pflag.InvalidValueError
	if errors.As(err, &invalid) {
		f := invalid.GetFlag()
		return usagef("--%s cannot be %q.\nIt takes %s", f.Name, invalid.GetValue(), valueKinds[f.Value.Type()])
	}
	return usagef("%w.\nSee %s --help", err, command.CommandPath())
}

// valueKinds describes the types of flag that can refuse a value.
var valueKinds = map[string]string{
	"bool": "true or false", "int": "a whole number", "int64": "a whole number", "uint64": "a whole number from 0",
	"float64": "a number",
	"time":    "a time above zero, such as 5s, 500ms, 2m30s or 1:30",
}

// conflict refuses two flags together.
func conflict(flags *pflag.FlagSet, a, b, why string) error {
	if flags.Changed(a) && flags.Changed(b) {
		return usagef("--%s and --%s conflict: %s.\nGive only one of them", a, b, why)
	}
	return nil
}
