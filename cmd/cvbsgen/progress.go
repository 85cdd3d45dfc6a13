package main

import (
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
)

// progress counts on a terminal; anywhere else it does nothing. A bar
// that cannot be drawn is no reason to stop a run, so its errors are dropped.
type progress struct {
	bar   *progressbar.ProgressBar
	total int64
}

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
		progressbar.OptionThrottle(100*time.Millisecond),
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
