// Package setting reads the names that users choose things by, and makes the errors
// for settings that are wrong.
package setting

import (
	"errors"
	"fmt"
)

// ErrInvalid marks an error whose cause is a setting, and not an input or a device.
var ErrInvalid = errors.New("a setting is wrong")

type invalid struct{ error }

func (e invalid) Unwrap() []error { return []error{e.error, ErrInvalid} }

// Invalid marks an error, if there is one, with [ErrInvalid], and keeps its text.
func Invalid(err error) error {
	if err == nil {
		return nil
	}
	return invalid{err}
}

// Invalidf returns a new error that is marked with [ErrInvalid].
func Invalidf(format string, args ...any) error { return invalid{fmt.Errorf(format, args...)} }
