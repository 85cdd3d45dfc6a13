// User is a program of another module, which scripts/check-install builds against
// the public packages. It encodes colour bars, and reads one back.
package main

import (
	"fmt"
	"log"
	"math"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	pal := must(standard.Lookup("pal"))
	signal := must(encoder.New(pal, must(pattern.New("bars", pal)), encoder.Options{Frames: 2}))
	receiver := must(decoder.New(signal, signal.Rate(), decoder.Options{}))
	row := must(receiver.Next()).Slice(288)
	const x = 140
	r, g, b := picture.Colour{Y: float64(row.Y[x]), U: float64(row.U[x/2]), V: float64(row.V[x/2])}.RGB()
	fmt.Printf("%s: yellow is %.2f %.2f %.2f\n", receiver.Standard().Name, r, g, math.Abs(b))
}
