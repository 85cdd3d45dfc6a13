package main

import (
	"errors"
	"fmt"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
)

// advice names the flags that help with an error of the library, which knows of none.
var advice = []struct {
	err  error
	text string
}{
	{container.ErrTruncated, "With --ignore-length it is read as far as it goes"},
	{tuner.ErrNoCarrier, "See what it holds with cvbsgen scope --view spectrum"},
	{chain.ErrNoPlaceForSound, "Add --rf, or use --standard nbtv"},
}

func withAdvice(err error) error {
	for _, a := range advice {
		if errors.Is(err, a.err) {
			return fmt.Errorf("%w.\n%s", err, a.text)
		}
	}
	return err
}
