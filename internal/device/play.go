package device

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	// stallTimeout is how long a device may take no samples. The longest buffer, the
	// FL2K's at its lowest rate, lasts 0.17 s.
	stallTimeout = 2 * time.Second
	// closeTimeout is how long a library is given to stop and close.
	closeTimeout = 900 * time.Millisecond
	// pollInterval is how often a playing device is looked at.
	pollInterval = 50 * time.Millisecond
	// maxQueue is the most memory, in bytes, that the queue may take.
	maxQueue = 1 << 30
)

// Options say how a device is played.
type Options struct {
	// Latency is the length of the queue, which is never shorter than what the
	// library takes at once.
	Latency time.Duration
	// OnStart, if set, is called when the queue is full.
	OnStart func()
	// OnUnderrun, if set, is called when the count of underruns has risen.
	OnUnderrun func(Report)
	// OnWrongPace, if set, is called once if the device is found not to keep time.
	// The run goes on, and ends in the same error.
	OnWrongPace func(*PaceError)
}

// Report says how a run has gone so far.
type Report struct {
	// Sent is how much of the signal the library has taken.
	Sent standard.Seconds
	// Underruns counts the times that the device ran out of samples.
	Underruns int64
	// Clipped counts the samples that were beyond the converter's range.
	Clipped int64
}

// Play fills the queue from source, starts the device, and closes it when the
// last sample is out. It closes it at once when ctx ends, which is no error, and on
// any failure. A read of source that is under way then is not waited for.
// If the device has not kept time, the error is a [PaceError].
func (d *Device) Play(ctx context.Context, source io.Reader, opts Options) (Report, error) {
	samples := max(d.samples(standard.Seconds(opts.Latency.Seconds())), d.prefill)
	if samples > maxQueue/d.stride() {
		tooLong := refusef("a latency of %v needs over 1 GiB at this rate.\nGive a shorter one", opts.Latency)
		return Report{}, cmp.Or(d.Close(), tooLong)
	}
	q := newQueue(d.Format, samples, d.prefill)
	d.queue = q
	go q.fill(source)
	select {
	case <-q.primed:
	case <-ctx.Done():
	}
	if ctx.Err() != nil || q.failure() != nil || !q.holdsAny() {
		q.stop()
		return Report{}, cmp.Or(unlessStopped(ctx, q.failure()), d.Close())
	}
	if opts.OnStart != nil {
		opts.OnStart()
	}

	var failure error
	played := make(chan struct{})
	go func() {
		defer close(played)
		failure = d.driver.play(q)
	}()
	go q.beat()
	err := d.watch(ctx, q, played, opts)
	q.stop()
	closing := closeWithTimeout(d.Name, func() error {
		<-played
		closing := d.driver.close()
		return cmp.Or(failure, closing)
	})
	err = cmp.Or(err, closing)
	if wrong := d.paceError(q.verdict()); wrong != nil && err == nil {
		err = wrong
	}
	return q.report(), err
}

// watch returns when the run is over, for whatever reason.
func (d *Device) watch(ctx context.Context, q *queue, played <-chan struct{}, opts Options) error {
	poll := time.NewTicker(pollInterval)
	defer poll.Stop()
	var reported int64
	silentPolls := 0 // polls and not time, to forgive a program that was itself suspended
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-played:
			return unlessStopped(ctx, q.failure())
		case <-poll.C:
		}
		if err := q.failure(); err != nil {
			return unlessStopped(ctx, err)
		}
		silentPolls++
		if q.responded() {
			silentPolls = 0
		} else if silentPolls > int(stallTimeout/pollInterval) {
			return fmt.Errorf("%s has taken no samples for %v.\n%s", d.Name, stallTimeout, d.stallRemedy())
		}
		if now := q.report(); now.Underruns > reported && opts.OnUnderrun != nil {
			reported = now.Underruns
			opts.OnUnderrun(now)
		}
		if wrong := d.paceError(q.verdict()); wrong != nil && opts.OnWrongPace != nil {
			opts.OnWrongPace(wrong)
			opts.OnWrongPace = nil
		}
	}
}

func (d *Device) stallRemedy() string {
	if d.advice == nil {
		return checkTheCable
	}
	return d.advice()
}

// unlessStopped drops the error of a source, which the same Ctrl-C may have cut short.
func unlessStopped(ctx context.Context, err error) error {
	if closed(ctx.Done()) {
		return nil
	}
	return err
}

// Slack returns how long the source of Play may now wait for a live input, and
// still leave the queue half full. Only that source may call it.
func (d *Device) Slack() time.Duration {
	if d.queue == nil {
		return stallTimeout
	}
	return max(d.queue.slack(), 0)
}

// Close closes a device that has not been played.
func (d *Device) Close() error { return closeWithTimeout(d.Name, d.driver.close) }

// closeWithTimeout abandons a library that is stuck, since its call cannot be cancelled.
func closeWithTimeout(name string, closeDevice func() error) error {
	result := make(chan error, 1)
	go func() { result <- closeDevice() }()
	select {
	case err := <-result:
		if err != nil {
			return fmt.Errorf("%s %w.\n%s", name, err, checkTheCable)
		}
		return nil
	case <-time.After(closeTimeout):
		return fmt.Errorf("%s did not close within a second.\nUnplug it, in case it is still sending", name)
	}
}
