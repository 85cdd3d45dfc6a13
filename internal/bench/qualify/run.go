package qualify

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cvbsgen/cvbsgen/internal/parallel"
)

// Decoder is a [Command], or a [Folder] of what one has written.
type Decoder interface {
	fmt.Stringer
	// decode may use the empty folder dir. An error is ours, and ends the run.
	decode(ctx context.Context, s *Suite, c Case, scene *renderer, dir string) (attempt, error)
}

// attempt is a decoder's output for a case.
type attempt struct {
	pictures        string // a path for openSequence
	fault, messages string
}

// Options configures a run.
type Options struct {
	// Jobs is the number of cases at a time; 0 is one for each processor.
	Jobs int
	// Illustrate keeps the pictures that [Report.WriteHTML] shows.
	Illustrate bool
	// OnCase, if set, is called with the number of cases done.
	OnCase func(done int)
}

// runner works through the cases of a suite.
type runner struct {
	*Suite
	Options
	cases     []Case
	renderers map[string]*renderer
	// doseSpan is set by the clean case of the card, which ends before any dose begins.
	doseSpan span

	counting sync.Mutex
	done     int
}

func (s *Suite) newRunner(o Options) (r *runner, err error) {
	r = &runner{Suite: s, Options: o, renderers: map[string]*renderer{}}
	if r.cases, err = s.Cases(); err != nil {
		return nil, err
	}
	for _, c := range r.cases {
		if c.Impairment != "" {
			continue
		}
		std, _ := s.standardOf(c)
		sc := scenes[slices.IndexFunc(scenes, func(sc scene) bool { return sc.name == c.Scene })]
		if r.renderers[c.Name], err = newRenderer(sc, std); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// renderer returns that of a case. A dose has its undisturbed picture's.
func (r *runner) renderer(c Case) *renderer { return cmp.Or(r.renderers[c.Name], r.renderers[c.Scene]) }

// each does some work for the cases from first to before end.
func (r *runner) each(ctx context.Context, first, end int, work func(ctx context.Context, i int) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(parallel.Jobs(r.Jobs))
	for i := first; i < end && running.Err() == nil; i++ {
		group.Go(func() error {
			defer r.count()
			return work(running, i)
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

func (r *runner) count() {
	r.counting.Lock()
	defer r.counting.Unlock()
	r.done++
	if r.OnCase != nil {
		r.OnCase(r.done)
	}
}

// Run scores a decoder. One that gives no picture in any of several clean cases is
// spared the doses, on each of which it might take its whole time limit.
func (s *Suite) Run(ctx context.Context, d Decoder, o Options) (*Report, error) {
	r, err := s.newRunner(o)
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(r.cases))
	try := func(ctx context.Context, i int) (err error) {
		results[i], err = r.try(ctx, d, r.cases[i])
		return err
	}
	clean := len(slices.DeleteFunc(slices.Clone(r.cases), func(c Case) bool { return !c.clean() }))
	if err := r.each(ctx, 0, clean, try); err != nil {
		return nil, err
	}
	_, isCommand := d.(*Command)
	anyPictures := slices.ContainsFunc(results, func(r Result) bool { return r.Pictures > 0 })
	if isCommand && clean > 1 && !anyPictures {
		for i, c := range r.cases[clean:] {
			results[clean+i] = Result{Case: c, Faults: []string{"not tried, since no clean case gave a picture"}}
		}
	} else if err := r.each(ctx, clean, len(r.cases), try); err != nil {
		return nil, err
	}
	return newReport(s.Settings(), d.String(), results), nil
}

func (r *runner) try(ctx context.Context, d Decoder, c Case) (Result, error) {
	dir, err := os.MkdirTemp("", "cvbsgen-qualify-")
	if err != nil {
		return Result{}, fmt.Errorf("%w; set TMPDIR to a folder for the signals", err)
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is temporary
	began := time.Now()
	a, err := d.decode(ctx, r.Suite, c, r.renderer(c), dir)
	seconds := rounded(time.Since(began).Seconds(), 3)
	result := Result{Case: c, Faults: []string{a.fault}, Messages: a.messages, Seconds: seconds}
	if err != nil || a.fault != "" {
		return result, err
	}
	s, err := r.score(c, a.pictures)
	result.Pictures = s.pictures
	if err != nil {
		result.Faults[0] = plain(err.Error())
	} else {
		result.Score, result.Faults = s.result(), s.faults()
	}
	if r.Illustrate && s.got != nil {
		result.figures, err = illustrate(s, c)
		return result, err
	}
	return result, nil
}

// score scores the pictures of a case. A clean case has the better of the two spans. The doses all have
// the span of their undisturbed picture, so that noise cannot affect the choice. An error is the decoder's fault.
func (r *runner) score(c Case, path string) (*scoring, error) {
	scoreSpan := func(l limits, over span) (*scoring, error) {
		_, frames := r.standardOf(c)
		s := &scoring{renderer: r.renderer(c), limits: l, span: over, frames: int(frames)}
		return s, s.scoreFile(path)
	}
	if c.Impairment != "" {
		return scoreSpan(doseLimits, r.doseSpan)
	}
	held := r.renderer(c).limits
	if c.Machine != "" {
		held = doseLimits
	}
	best, err := scoreSpan(held, secondHalf)
	if err != nil || best.pictures <= FewestFrames { // so few have only one span
		return best, err
	}
	const clearlyBetter = 0.95 // 0.2 dB
	other, err := scoreSpan(best.limits, middle)
	if err == nil && other.fidelity.meanSquare() < clearlyBetter*best.fidelity.meanSquare() {
		best = other
	}
	if c.Name == card {
		r.doseSpan = best.span
	}
	return best, nil
}
