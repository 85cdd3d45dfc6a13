package main

import (
	"context"
	"errors"
	"io"
)

// feed reads samples on a goroutine of its own. So making them overlaps with
// writing them, and an input that stalls cannot hold up an interruption.
type feed struct {
	blocks chan block
	spare  chan []byte
	done   chan struct{}
}

// block is samples, or the error that ended them.
type block struct {
	codes []byte
	err   error
}

// startFeed calls finish once it has stopped reading.
func startFeed(read func([]byte) (int, error), finish func() error) *feed {
	const buffers, size = 2, 3 << 18 // each holds a field of 16-bit PAL
	f := &feed{make(chan block, buffers+1), make(chan []byte, buffers), make(chan struct{})}
	for range buffers {
		f.spare <- make([]byte, size)
	}
	go func() {
		err := f.fill(read)
		if closing := finish(); closing != nil && errors.Is(err, io.EOF) {
			err = closing
		}
		f.blocks <- block{err: err}
	}()
	return f
}

func (f *feed) fill(read func([]byte) (int, error)) error {
	for {
		select {
		case buffer := <-f.spare:
			n, err := read(buffer[:cap(buffer)])
			if err != nil {
				return err
			}
			f.blocks <- block{codes: buffer[:n]}
		case <-f.done:
			return context.Canceled
		}
	}
}

// drain hands next and the blocks after it to write, until they end or ctx does.
func (f *feed) drain(ctx context.Context, next block, write func([]byte) error) error {
	for next.err == nil {
		if err := write(next.codes); err != nil {
			return err
		}
		f.spare <- next.codes
		select {
		case next = <-f.blocks:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if errors.Is(next.err, io.EOF) {
		return nil
	}
	return next.err
}

// stop does not wait, since the goroutine may be stuck in its input.
func (f *feed) stop() { close(f.done) }
