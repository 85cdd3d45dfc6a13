package main

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
)

// progress counts on a terminal; anywhere else it does nothing. A bar
// that cannot be drawn is no reason to stop a run, so its errors are dropped.
type progress struct {
	bar   *progressbar.ProgressBar
	total int64
}

const redrawInterval = 100 * time.Millisecond

// newProgress takes a total of 0 for an unknown one.
func (c *console) newProgress(total int64) progress { return c.newCounter("frames", total) }

func (c *console) newCounter(what string, total int64) progress {
	if c.quiet || !outfile.IsTerminal(c.err) {
		return progress{}
	}
	if total == 0 {
		total = -1
	}
	return progress{progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(c.err),
		progressbar.OptionSetDescription(what),
		progressbar.OptionShowCount(),
		progressbar.OptionSetWidth(30),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionThrottle(redrawInterval),
	), total}
}

func (p progress) set(frames int64) {
	if p.total > 0 {
		frames = min(frames, p.total-1) // the total may be a guess
	}
	if p.bar != nil {
		_ = p.bar.Set64(frames)
	}
}

func (p progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// followProgress shows how much of a signal has been written, until stop is called.
func (c *console) followProgress(signal *cvbsgen.Signal) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var following sync.WaitGroup
	following.Go(func() {
		var bar progress
		defer func() { bar.clear() }()
		for ticks := time.Tick(redrawInterval); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
			written, expected := signal.Progress()
			if bar.bar == nil && written > 0 {
				bar = c.newProgress(framesIn(signal, expected))
			}
			bar.set(framesIn(signal, written))
		}
	})
	return func() {
		cancel()
		following.Wait()
	}
}

// framesIn returns the frames in so many samples of a generated signal.
func framesIn(signal *cvbsgen.Signal, samples int64) int64 {
	framesInSample := signal.Standard().Raster.FrameRate().Hertz() / signal.Rate().Hertz()
	return int64(math.Round(float64(samples) * float64(framesInSample)))
}
