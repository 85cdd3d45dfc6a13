// Package ffmpeg runs the ffprobe and ffmpeg programs, for the pictures and
// video that are not read natively.
package ffmpeg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"time"
)

// Input is a file, or a stream if Path is empty.
type Input struct {
	Path   string
	Stream io.Reader
}

// url keeps a name that has a colon or a leading dash from being taken for a
// protocol or an option.
func (in Input) url() string {
	if in.Path == "" {
		return "pipe:0"
	}
	return "file:" + in.Path
}

// shortJob is the time allowed for probing a file or converting a still.
const shortJob = time.Minute

// process is one run of either program.
type process struct {
	*exec.Cmd
	input Input
	log   tail
}

func newProcess(ctx context.Context, program string, in Input, args ...string) (*process, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return nil, fmt.Errorf("reading it needs %s, which is not installed; install the ffmpeg package, or give PNG, JPEG or Y4M", program)
	}
	p := &process{input: in}
	p.Cmd = exec.CommandContext(ctx, path, append([]string{"-v", "error", "-threads", "2", "-i", in.url()}, args...)...)
	p.Stdin, p.Stderr = in.Stream, &p.log
	p.WaitDelay = 100 * time.Millisecond // a stream may stay open and silent
	detach(p.Cmd)
	return p, nil
}

// start starts the process, and returns its output and a function that waits for it.
func (p *process) start() (out io.Reader, exit func() error, err error) {
	if out, err = p.StdoutPipe(); err != nil {
		return nil, nil, err
	}
	return out, sync.OnceValue(p.Wait), p.Start()
}

// output runs a short job and returns what it writes.
func output(ctx context.Context, program string, in Input, args ...string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, shortJob)
	defer cancel()
	p, err := newProcess(ctx, program, in, args...)
	if err != nil {
		return nil, err
	}
	out, err := p.Output()
	if ctx.Err() != nil {
		return nil, fmt.Errorf("%s was stopped: %w", program, ctx.Err())
	}
	return out, p.failure(err)
}

var logPrefix = regexp.MustCompile(`^\[[^]]*\] *`)

// failure explains how the process ended, or returns nil if it ended well.
func (p *process) failure(exit error) error {
	if exit == nil || errors.Is(exit, exec.ErrWaitDelay) {
		return nil
	}
	return fmt.Errorf("ffmpeg cannot read it (%s); check that it is a whole picture or video", p.complaint(exit.Error()))
}

// complaint returns the last line that the process logged, if any.
func (p *process) complaint(otherwise string) string {
	text := strings.TrimSpace(string(p.log))
	last := strings.TrimSpace(text[strings.LastIndexByte(text, '\n')+1:])
	if last == "" {
		return otherwise
	}
	return strings.TrimPrefix(logPrefix.ReplaceAllString(last, ""), p.input.url()+": ")
}

// tail keeps the end of a log.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const keep = 2048
	*t = append(*t, p...)
	*t = (*t)[max(0, len(*t)-keep):]
	return len(p), nil
}

// Still returns the first picture of the input as a PNG file.
func Still(ctx context.Context, in Input) ([]byte, error) {
	png, err := output(ctx, "ffmpeg", in, "-nostdin", "-frames:v", "1", "-c:v", "png", "-compression_level", "0", "-f", "image2pipe", "-")
	if err == nil && len(png) == 0 {
		err = errors.New("ffmpeg found no picture in it; export it again as PNG")
	}
	return png, err
}
