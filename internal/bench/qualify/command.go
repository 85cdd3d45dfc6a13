package qualify

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/kballard/go-shellquote"
)

// Command is a decoder that can be run from here.
type Command struct {
	line    string
	args    []string
	outName string
	limit   time.Duration
}

// NewCommand splits a line into arguments, with a shell's quotes and nothing else of a shell.
// outName is the name of the file that {out} stands for, and limit the time for each case.
func NewCommand(line, outName string, limit time.Duration) (*Command, error) {
	args, err := shellquote.Split(line)
	switch {
	case err != nil:
		return nil, errors.New("the decoder's command ends inside a quotation; close it")
	case len(args) == 0:
		return nil, errors.New("the decoder's command is empty; write it like 'mydecoder {in} {out}'")
	case filepath.Base(outName) != outName || !filepath.IsLocal(outName) || outName == ".":
		const text = "%q cannot name the decoder's output; give a name without a folder, such as out.png"
		return nil, fmt.Errorf(text, outName)
	}
	if i := slices.IndexFunc(args, func(a string) bool { return shellWord.MatchString(a) }); i >= 0 {
		const text = "the decoder is run without a shell, so %s has no meaning; put the command in a script"
		return nil, fmt.Errorf(text, args[i])
	}
	for _, name := range placeholder.FindAllString(line, -1) {
		if name[0] != '$' && !slices.Contains(placeholders, name) {
			choices := strings.Join(placeholders, ", ")
			return nil, fmt.Errorf("the decoder's command has %s; choose from %s", name, choices)
		}
	}
	if _, err := exec.LookPath(args[0]); errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("the decoder %s is not executable; make it so with chmod +x", args[0])
	} else if err != nil {
		return nil, fmt.Errorf("the decoder %s cannot be run (%w); give its path, such as ./mydecoder",
			args[0], errors.Unwrap(err))
	}
	return &Command{line, args, outName, limit}, nil
}

var (
	shellWord    = regexp.MustCompile(`^(?:\|\|?|&&?|;|<|\d?>>?(?:&\d|\{out\})?)$`)
	placeholder  = regexp.MustCompile(`\$?\{[a-z]+\}`)
	placeholders = []string{"{in}", "{out}", "{rate}", "{standard}", "{case}", "{scene}"}
)

func (c *Command) String() string { return c.line }

func (c *Command) decode(ctx context.Context, s *Suite, each Case, scene *renderer, dir string) (attempt, error) {
	in, err := s.write(ctx, each, scene, filepath.Join(dir, "in"))
	if err != nil {
		return attempt{}, err
	}
	a := attempt{pictures: filepath.Join(dir, "out")}
	out := filepath.Join(a.pictures, c.outName)
	fill := strings.NewReplacer("{in}", in, "{out}", out, "{case}", each.Name, "{scene}", each.Scene,
		"{rate}", strconv.FormatFloat(float64(s.Signal.Rate.Hertz()), 'f', -1, 64),
		"{standard}", s.Signal.Standard.Name)
	args := make([]string, len(c.args))
	for i, arg := range c.args {
		args[i] = fill.Replace(arg)
	}

	ctx, cancel := context.WithTimeout(ctx, c.limit)
	defer cancel()
	var messages excerpt
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &messages, &messages, time.Second
	closeFiles, err := c.connect(cmd, in, out)
	if err != nil {
		return a, err
	}
	defer closeFiles()

	err = runWithChildren(cmd)
	a.messages = strings.ReplaceAll(messages.String(), dir+string(filepath.Separator), "")
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		a.fault = fmt.Sprintf("it did not end within %v", c.limit)
	case cmd.Process == nil && (errors.Is(err, syscall.ENOEXEC) || errors.Is(err, fs.ErrNotExist)):
		// The file itself was there a moment ago.
		a.fault = "it cannot be started; a script needs a first line such as #!/bin/sh, and Unix line ends"
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		a.fault = fmt.Sprintf("it failed (%v)%s", err, lastLine(a.messages))
	}
	return a, nil
}

// connect gives the standard streams to the files that the command does not name.
func (c *Command) connect(cmd *exec.Cmd, in, out string) (closeFiles func(), err error) {
	var stdin, stdout *os.File
	closeFiles = func() { _, _ = stdin.Close(), stdout.Close() } // it is the decoder that used them
	if err = os.Mkdir(filepath.Dir(out), 0o700); err == nil && !strings.Contains(c.line, "{in}") {
		stdin, err = os.Open(in)
		cmd.Stdin = stdin
	}
	if err == nil && !strings.Contains(c.line, "{out}") {
		stdout, err = os.Create(out)
		cmd.Stdout = stdout
	}
	if err != nil {
		closeFiles()
	}
	return closeFiles, err
}
