package samples

import (
	"errors"
	"io"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/parallel"
)

// Stage is a process whose output at any sample follows from the input near it.
type Stage interface {
	// Channels returns the number of interleaved channels that come out.
	Channels() int
	// Reach returns how many input samples before and after an output affect it.
	Reach() (before, after int)
	// Prepare is called, in order, before the outputs from one index to another are made.
	Prepare(from, to int64) error
	// NewWorker returns a worker for one goroutine.
	NewWorker() Worker
}

// Worker fills dst with the outputs from an index on. src holds the input there,
// and as far either side as its stage reaches.
type Worker func(dst, src []float32, at int64)

// Packer turns samples into codes, on several goroutines at once.
type Packer interface {
	Size() int
	Pack(codes []byte, samples []float32)
}

// Source is a signal that a filter takes a part of. An index counts samples of one channel.
type Source interface {
	Reader
	Channels() int
	// Bounds returns the index of the first sample that Read gives, and of the part
	// that is wanted. A bound that Read has not come to yet is math.MaxInt64.
	Bounds() (first, from, to int64)
}

// Filter passes a signal through stages. It works on chunks that begin at multiples
// of their size, so that neither threads nor the starting index can change a sample.
type Filter struct {
	source        Source
	stages        []Stage
	team          *parallel.Team[*chain]
	work          func(*chain, int)
	chunk         int
	before, after int // the reach of all the stages
	lookAhead     int

	buffer Buffer
	origin int64 // the index of the buffer's sample 0
	next   int64
	batch  batch
}

// batch is chunks that are made in one go.
type batch struct {
	input    []float32
	start    int64 // of the first chunk
	from, to int64 // the part of the chunks that is wanted
	codes    []byte
	packer   Packer
}

// chain is one goroutine's workers, and the output of each.
type chain struct {
	workers []Worker
	outputs [][]float32
}

// chunksInBatch is enough for threads to share, and few enough to stay in the cache.
const chunksInBatch = 48

// NewFilter returns a filter with at least one stage. It reads lookAhead samples
// further than the stages reach, for one that takes a side input from the source.
func NewFilter(source Source, stages []Stage, chunk, lookAhead, jobs int) *Filter {
	f := &Filter{source: source, stages: stages, chunk: chunk, lookAhead: lookAhead}
	f.before, f.after = reach(stages)
	// Before its first sample the signal is at 0 V.
	first, _, _ := source.Bounds()
	f.origin, f.next = first-int64(f.before+chunk), first
	f.buffer = Buffer{source: source, samples: make([]float32, (f.before+chunk)*source.Channels())}
	f.team, f.work = parallel.NewTeam(parallel.Jobs(jobs), f.newChain), f.makeChunk
	return f
}

func reach(stages []Stage) (before, after int) {
	for _, s := range stages {
		b, a := s.Reach()
		before, after = before+b, after+a
	}
	return before, after
}

func (f *Filter) newChain() *chain {
	c := new(chain)
	for i, s := range f.stages {
		before, after := reach(f.stages[i+1:])
		c.workers = append(c.workers, s.NewWorker())
		c.outputs = append(c.outputs, make([]float32, (before+f.chunk+after)*s.Channels()))
	}
	return c
}

// Channels returns the number of channels that come out.
func (f *Filter) Channels() int { return f.stages[len(f.stages)-1].Channels() }

// ReadPacked writes the codes of the next samples, and returns their bytes. It
// fails with io.ErrShortBuffer if p cannot hold a sample of every channel.
func (f *Filter) ReadPacked(p []byte, packer Packer) (n int, err error) {
	size := packer.Size() * f.Channels()
	if len(p) < size {
		return 0, io.ErrShortBuffer
	}
	for n == 0 && err == nil {
		f.batch = batch{codes: p, packer: packer}
		if err = f.load(len(p) / size); err == nil && f.batch.from < f.batch.to {
			f.team.Start(f.chunksTo(f.batch.to), f.work)
			f.team.Finish()
			n = int(f.batch.to-f.batch.from) * size
		}
	}
	return n, err
}

func (f *Filter) chunksTo(end int64) int { return (int(end-f.batch.start) + f.chunk - 1) / f.chunk }

// load reads the input of the next batch. Stages are prepared for the samples
// before the wanted part too, since they may have a memory.
func (f *Filter) load(room int) error {
	b, chunk, channels := &f.batch, int64(f.chunk), int64(f.source.Channels())
	b.start = f.next - f.next&(chunk-1)
	b.to = min(f.next+int64(room), b.start+chunksInBatch*chunk)
	if b.to > b.start+chunk {
		b.to -= b.to & (chunk - 1)
	}
	end := b.start + int64(f.chunksTo(b.to))*chunk
	first, last := (b.start-int64(f.before)-f.origin)*channels, (end+int64(f.after)-f.origin)*channels
	f.buffer.Release(first)
	f.buffer.Reach(last + int64(f.lookAhead)*channels)
	if f.buffer.err != nil && !errors.Is(f.buffer.err, io.EOF) {
		return f.buffer.err
	}
	_, from, to := f.source.Bounds()
	if f.next >= to {
		return io.EOF
	}
	b.input, b.from, b.to = f.buffer.Slice(first, int(last-first)), max(f.next, from), min(b.to, to)
	f.next = b.to
	start := b.start
	for _, s := range slices.Backward(f.stages) {
		if err := s.Prepare(start, end); err != nil {
			return err
		}
		before, after := s.Reach()
		start, end = start-int64(before), end+int64(after)
	}
	return nil
}

func (f *Filter) makeChunk(c *chain, i int) {
	b, channels := &f.batch, f.source.Channels()
	start := b.start + int64(i*f.chunk)
	from, to := max(b.from, start), min(b.to, start+int64(f.chunk))
	if from >= to {
		return
	}
	x, at := b.input[i*f.chunk*channels:][:(f.before+f.chunk+f.after)*channels], start-int64(f.before)
	for k, work := range c.workers {
		before, _ := f.stages[k].Reach()
		at += int64(before)
		work(c.outputs[k], x, at)
		x = c.outputs[k]
	}
	channels = f.Channels()
	x = x[int(from-start)*channels : int(to-start)*channels]
	b.packer.Pack(b.codes[int(from-b.from)*channels*b.packer.Size():][:len(x)*b.packer.Size()], x)
}
