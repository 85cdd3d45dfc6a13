//go:build darwin || (linux && !android)

package device

import "github.com/ebitengine/purego"

// openLibrary makes the symbols global, for the modules that SoapySDR loads.
func openLibrary(file string) (uintptr, error) {
	return purego.Dlopen(file, purego.RTLD_NOW|purego.RTLD_GLOBAL)
}
