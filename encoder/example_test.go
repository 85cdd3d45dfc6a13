package encoder_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

// One second of PAL colour bars, in volts.
func Example() {
	pal, _ := standard.Lookup("pal")
	bars, _ := pattern.New("bars", pal)
	enc, err := encoder.New(pal, bars, encoder.Options{Frames: 25})
	if err != nil {
		log.Fatal(err)
	}
	volts := make([]float32, enc.Len())
	n, _ := enc.Read(volts)

	fmt.Printf("%d samples at %v, down to %.3f V\n", n, enc.Rate().Hertz(), slices.Min(volts))
	// Output: 17734475 samples at 17.734475 MHz, down to -0.300 V
}
