package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	exitSuccess     = 0
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130 // as a shell reports Ctrl-C
)

// errInterrupted ends a run that was stopped by a signal and has said so.
var errInterrupted = errors.New("interrupted")

// usageError is a fault in the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// usage marks an error, if there is one, as a fault in the command line.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func sentence(message string) string {
	if strings.HasSuffix(message, "?") {
		return message
	}
	return message + "."
}

// choose returns the choice that prints as name, however that is spelt.
func choose[T any](kind, name string, choices []T) (T, error) {
	for _, choice := range choices {
		if means(kind, name, fmt.Sprint(choice)) {
			return choice, nil
		}
	}
	var none T
	return none, unknownName(kind, name, namesOf(choices))
}

func namesOf[T any](choices []T) []string {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = fmt.Sprint(choice)
	}
	return names
}

func unknownName(kind, name string, names []string) error {
	if near := nearest(name, names); near != "" {
		return usagef("there is no %s %q.\nDid you mean %s? The choices are %s", kind, name, near, strings.Join(names, ", "))
	}
	return usagef("there is no %s %q.\nThe choices are %s", kind, name, strings.Join(names, ", "))
}

// nearest returns the name that was most likely meant, or "" if none is close.
func nearest(typed string, names []string) (best string) {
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

func flagError(command *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if errors.As(err, &unknown) && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		command.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		name := unknown.GetSpecifiedName()
		near := nearest(name, names)
		if slices.Contains(names, "impair") && slices.Contains(impairmentNames(), name) {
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
	"bool": "true or false", "int": "a whole number", "int64": "a whole number", "uint64": "a whole number from 0", "float64": "a number",
	"time": "a time above zero, such as 5s, 500ms, 2m30s or 1:30",
}

// conflict refuses two flags together.
func conflict(flags *pflag.FlagSet, a, b, why string) error {
	if flags.Changed(a) && flags.Changed(b) {
		return usagef("--%s and --%s conflict: %s.\nGive only one of them", a, b, why)
	}
	return nil
}
