package cvbsgen_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Write a noisy signal, open it again, and measure it.
func Example() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir) //nolint:errcheck // it is temporary
	path := filepath.Join(dir, "bars.wav")

	bars, err := cvbsgen.GeneratePattern("bars", cvbsgen.Config{Frames: 4, Impairments: []string{"gain=-10%"}})
	check(err)
	check(bars.WriteFile(context.Background(), path, cvbsgen.Format{}))

	file, err := cvbsgen.Open(path, cvbsgen.OpenOptions{})
	check(err)
	defer file.Close() //nolint:errcheck // it is only read
	report, err := cvbsgen.Measure(file, cvbsgen.MeasureOptions{})
	check(err)
	for _, m := range report.Measurements {
		if m.Name == "sync_level" {
			fmt.Printf("%s sync: %.0f %s, passes: %v\n", report.Standard, *m.Value, m.Unit, *m.Pass)
		}
	}
	// Output: pal sync: -270 mV, passes: false
}

// The body of a test for a decoder: each impaired signal must still give yellow. Put your
// own decoder in the place of ours.
func ExampleGeneratePattern_testADecoder() {
	for _, impairment := range []string{"noise=40dB", "hum=30mV", "chroma-phase=10deg"} {
		config := cvbsgen.Config{Frames: 2, Impairments: []string{impairment}, Seed: 1}
		yellow, err := cvbsgen.GeneratePattern("flat:75,75,0", config)
		check(err)
		dec, err := decoder.New(yellow, yellow.Rate(), decoder.Options{})
		check(err)
		frame, err := dec.Next()
		check(err)

		row := picture.NewRow(720)
		frame.Row(row, 288)
		var luma float32
		for _, y := range row.Y[100:600] {
			luma += y / 500
		}
		fmt.Printf("%s: luma %.2f\n", impairment, luma) // 0.75 × (0.299 + 0.587)
		check(yellow.Close())
	}
	// Output:
	// noise=40dB: luma 0.66
	// hum=30mV: luma 0.66
	// chroma-phase=10deg: luma 0.66
}

// fade is a picture source that goes from black to white in five frames, and ends.
type fade struct{}

func (fade) Field(n int64) (picture.Picture, error) {
	if n >= 10 {
		return nil, io.EOF
	}
	return grey(float32(n/2) / 4), nil
}

// grey is a picture of one level, from 0 for black to 1 for white.
type grey float32

func (grey) Rows() int { return 576 }

func (g grey) Row(dst *picture.Row, _ int) {
	for x := range dst.Y {
		dst.Y[x] = float32(g)
	}
	clear(dst.U)
	clear(dst.V)
}

// Show pictures of your own, and read the signal as volts.
func ExampleGenerate() {
	// At 16 MHz a line of PAL has 1024 samples.
	fading, err := cvbsgen.Generate(fade{}, cvbsgen.Config{Rate: standard.NewRate(16_000_000, 1)})
	check(err)
	defer fading.Close() //nolint:errcheck // it holds nothing open
	frame := make([]float32, 625*1024)
	for {
		if _, err := fading.Read(frame); err != nil {
			break
		}
		fmt.Printf("%.3f V\n", frame[99*1024+512]) // the middle of line 100
	}
	// Output:
	// 0.000 V
	// 0.175 V
	// 0.350 V
	// 0.525 V
	// 0.700 V
}

// Broadcast a film with teletext, until it ends or Ctrl-C comes. Connect the radio to the
// television by cable, through an attenuator.
func ExampleDevice_Play() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	film, err := cvbsgen.GenerateFiles([]string{"film.mp4"}, cvbsgen.Config{
		Rate: standard.NewRate(16_000_000, 1),
		RF:   cvbsgen.RF{System: "i", Channel: "36"},
		Data: cvbsgen.Data{Teletext: []string{"pages"}},
		Warn: func(err error) { log.Println(err) },
	})
	check(err)
	radio, err := cvbsgen.OpenDevice("hackrf", cvbsgen.DeviceOptions{})
	check(err)
	check(radio.Play(ctx, film))
	fmt.Println(radio.Status().Underruns, "underruns")
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
