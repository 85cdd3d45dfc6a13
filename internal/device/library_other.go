//go:build !(darwin || (linux && !android) || windows)

package device

import "errors"

var errNoLoader = errors.New("cvbsgen loads libraries only on Linux, macOS and Windows")

func openLibrary(string) (uintptr, error) { return 0, errNoLoader }

func bind(any, uintptr, string) error { return errNoLoader }

func newCallback(any) uintptr { return 0 }
