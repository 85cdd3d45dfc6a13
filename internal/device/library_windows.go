package device

import "golang.org/x/sys/windows"

func openLibrary(file string) (uintptr, error) {
	handle, err := windows.LoadLibrary(file)
	return uintptr(handle), err
}
