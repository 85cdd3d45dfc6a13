package testkit

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Property runs a property test from a fixed seed, unless -rapid.seed gives
// another, and leaves no file behind when it fails.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if seed.Set("1") != nil || flag.Set("rapid.nofailfile", "true") != nil {
			t.Fatal("rapid's flags have changed")
		}
	}
	rapid.Check(t, property)
}
