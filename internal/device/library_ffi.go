//go:build darwin || (linux && !android) || windows

package device

import (
	"fmt"

	"github.com/ebitengine/purego"
)

// bind makes *function call a function of a library.
func bind(function any, library uintptr, name string) (err error) {
	// This is how purego reports a missing symbol, or a signature that it cannot
	// call on this processor.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: %v", name, cause)
		}
	}()
	purego.RegisterLibFunc(function, library, name)
	return nil
}

// newCallback returns a C pointer to f, which must return a uintptr. It is never freed.
func newCallback(f any) uintptr { return purego.NewCallback(f) }
