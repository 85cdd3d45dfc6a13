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
	spare  chan []float32
	done   chan struct{}
}

// block is samples, or the error that ended them.
type block struct {
	volts []float32
	err   error
}

type sampleReader interface {
	Read([]float32) (int, error)
}

// startFeed calls finish once it has stopped reading.
func startFeed(r sampleReader, finish func() error) *feed {
	const buffers, size = 4, 1 << 17
	f := &feed{make(chan block, buffers+1), make(chan []float32, buffers), make(chan struct{})}
	for range buffers {
		f.spare <- make([]float32, size)
	}
	go func() {
		err := f.read(r)
		if closing := finish(); closing != nil && errors.Is(err, io.EOF) {
			err = closing
		}
		f.blocks <- block{err: err}
	}()
	return f
}

func (f *feed) read(r sampleReader) error {
	for {
		select {
		case buffer := <-f.spare:
			n, err := r.Read(buffer[:cap(buffer)])
			if err != nil {
				return err
			}
			f.blocks <- block{volts: buffer[:n]}
		case <-f.done:
			return context.Canceled
		}
	}
}

// drain hands next and the blocks after it to write, until they end or ctx does.
func (f *feed) drain(ctx context.Context, next block, write func([]float32) error) error {
	for next.err == nil {
		if err := write(next.volts); err != nil {
			return err
		}
		f.spare <- next.volts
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
