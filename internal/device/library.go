package device

import (
	"fmt"
	"runtime"
	"unsafe"
)

// library is a C library that is loaded when it is first needed, so that the
// program builds and runs without it.
type library struct {
	name string
	// install says how to get a release that works.
	install string
	// files gives its names on each system; the others use the Linux names.
	files map[string][]string
}

// symbols maps C functions to the Go variables that are to call them.
type symbols map[string]any

// load binds every required function, and each optional one that exists.
func (l library) load(required, optional symbols) error {
	handle, err := l.open()
	if err != nil {
		return err
	}
	for name, function := range required {
		if err := bind(function, handle, name); err != nil {
			return fmt.Errorf("this %s cannot be used (%w).\n%s", l.name, err, l.install)
		}
	}
	for name, function := range optional {
		_ = bind(function, handle, name) // it stays nil
	}
	return nil
}

func (l library) open() (handle uintptr, err error) {
	files, ok := l.files[runtime.GOOS]
	if !ok {
		files = l.files["linux"]
	}
	for _, file := range files {
		if handle, err = openLibrary(file); err == nil {
			return handle, nil
		}
	}
	return 0, fmt.Errorf("%s cannot be loaded (%w).\n%s", l.name, err, l.install)
}

func fromPackage(debian string) string {
	return "Install it: on Debian or Ubuntu, apt install " + debian
}

// onMacOS returns the paths of a library, which Homebrew keeps off the search path.
func onMacOS(file string) []string {
	return []string{"/opt/homebrew/lib/" + file, "/usr/local/lib/" + file, file}
}

// goString copies a C string, which may be nil.
func goString(s *byte) string {
	n := 0
	for s != nil && *(*byte)(unsafe.Add(unsafe.Pointer(s), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(s, n))
}
