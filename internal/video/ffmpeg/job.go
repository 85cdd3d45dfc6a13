package ffmpeg

import (
	"context"
	"io"
	"os"
	"slices"
	"strconv"
	"sync"
)

// Job is an input to decode, and the choice of its streams.
type Job struct {
	Input
	Info
	// Track is nil for an input without sound.
	Track *Track
	// Warn, which must be set, is called when the result differs from what the input intends.
	// Any goroutine may call it.
	Warn func(string)
}

// alsoReading returns the arguments of a second output, which is thrown away. It makes
// ffmpeg read and log the packets of a stream that it does not decode.
func alsoReading(index int) []string {
	return append(mapStream(index), "-c", "copy", "-map_metadata", "-1", "-f", "null", os.DevNull)
}

// running is an ffmpeg that writes raw data, and logs an entry of type E before each piece.
type running[E any] struct {
	*process
	data    io.Reader
	entries chan E // closed when the log ends
	ctx     context.Context
	stop    context.CancelFunc
	exit    func() error // waits for the process, once; call it when entries is closed
}

// inputArguments returns the arguments that both processes need.
func (j Job) inputArguments(has features) []string {
	args := []string{"-nostdin", "-nostats", "-debug_ts", "-loglevel", "repeat+level+info"}
	if j.Live { // it need look no further than the probe did, and must hold no frame back for another thread
		look := strconv.FormatInt(j.watched.Microseconds(), 10)
		args = append(args, "-analyzeduration", look, "-thread_type", "slice")
	}
	if j.mayJump {
		args = append(args, "-copyts")
	}
	if j.loneProgramme && has.mergePMT { // old versions would merge one programme with another
		args = append(args, "-merge_pmt_versions", "1")
	}
	return args
}

// start runs ffmpeg with arguments before and after its input. parse is given each line
// of the log, and may make an entry of it.
func start[E any](ctx context.Context, in Input, parse func(string) (E, bool), before, after []string,
) (_ *running[E], err error) {
	// ffmpeg logs this far ahead of its data at most, with a wide margin.
	const backlog = 256
	r := &running[E]{entries: make(chan E, backlog)}
	r.ctx, r.stop = context.WithCancel(ctx)
	defer func() {
		if err != nil {
			r.stop()
		}
	}()
	after = slices.Concat([]string{"-map_metadata", "-1", "-flush_packets", "1"}, after)
	if r.process, err = newProcess(r.ctx, "ffmpeg", before, in, after...); err != nil {
		return nil, err
	}
	r.log.each = func(line string) {
		if entry, ok := parse(line); ok {
			send(r.ctx, r.entries, entry)
		}
	}
	return r, r.launch()
}

func (r *running[E]) launch() (err error) {
	r.Stderr = nil
	logged, err := r.StderrPipe()
	if err != nil {
		return err
	}
	if r.data, err = r.StdoutPipe(); err != nil {
		return err
	}
	if err := r.Start(); err != nil {
		return err
	}
	r.exit = sync.OnceValue(r.Wait)
	go func() {
		defer close(r.entries)
		_, _ = io.Copy(&r.log, logged) // the exit status reports a failure
	}()
	return nil
}

// finish reads the log to its end, and returns how the process ended.
func (r *running[E]) finish() error {
	for range r.entries { //nolint:revive // they describe data that never came
	}
	return r.exit()
}

// Close stops ffmpeg if it is still running. Another goroutine may be reading from it.
func (r *running[E]) Close() error {
	r.stop()
	_ = r.exit() // it has been killed, or its end has been reported
	return nil
}

// send reports whether the value went before ctx ended.
func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}
