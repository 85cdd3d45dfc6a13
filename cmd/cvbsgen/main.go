// Cvbsgen is a composite video signal generator.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/signal"
	"runtime"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// The setting is cobra's own global, so it is made once.
func init() { cobra.EnableCommandSorting = false }

func main() {
	// With a handler in place, a closed pipe is an error from Write, and does not kill the program.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	log.SetOutput(io.Discard) // the FLAC library logs every unusual sample rate
	os.Exit(run(os.Args[1:], &console{in: os.Stdin, out: os.Stdout, err: os.Stderr, limitThreads: runtime.GOMAXPROCS}))
}

// console is the program's standard streams. Data goes to out, all else to err.
type console struct {
	in       io.Reader
	out, err io.Writer
	quiet    bool
	noting   sync.Mutex
	// limitThreads limits the whole process to --jobs, including its reading and writing.
	limitThreads func(int) int
}

// notef tells the user something that is not an error.
func (c *console) notef(format string, args ...any) {
	if !c.quiet {
		c.say(fmt.Sprintf(format, args...))
	}
}

func (c *console) say(message string) {
	c.noting.Lock()
	defer c.noting.Unlock()
	_, _ = fmt.Fprintln(c.err, "cvbsgen:", message)
}

func run(args []string, c *console) (exitCode int) {
	root := newRoot(c)
	name := commandIndex(args)
	command, _, _ := root.Find(args[:name+1])
	root.SetArgs(attachValues(command, args))
	root.SetOut(c.out)
	root.SetErr(c.err)
	err := root.Execute()
	switch {
	case err == nil, errors.Is(err, syscall.EPIPE):
		return exitSuccess
	case errors.Is(err, errInterrupted):
		return exitInterrupted
	}
	err = withAdvice(err)
	if isUsage(err) || errors.Is(err, fs.ErrNotExist) {
		err = cmp.Or(answerHacktv(command, args), err)
	}
	c.say(explained(err))
	if isUsage(err) {
		return exitUsage
	}
	return exitFailure
}

// buildCommands are needed only to make a release. A build tag adds them.
var buildCommands []*cobra.Command

func newRoot(c *console) *cobra.Command {
	root := &cobra.Command{
		Use:   "cvbsgen",
		Short: "Generate, decode and measure PAL, NTSC and SECAM composite video",
		Example: `  cvbsgen generate -o bars.wav
  cvbsgen generate -s ntsc -r 16M photo.jpg -d 5s -o photo.wav
  cvbsgen list patterns`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          cobra.ArbitraryArgs,
		// So that a mistyped command is reported, and not the flags after it.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE:               noCommand,
		PersistentPreRun: func(command *cobra.Command, _ []string) {
			if jobs, err := command.Flags().GetInt("jobs"); err == nil && jobs > 0 {
				c.limitThreads(min(jobs, runtime.NumCPU()))
			}
		},
	}
	root.PersistentFlags().BoolVarP(&c.quiet, "quiet", "q", false, "print errors only")
	useGroupedHelp(root)
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(newGenerate(c), newStream(c), newDecode(c), newMeasure(c), newScope(c), newMonitor(c),
		newQualify(c), newTrace(c), newList(c))
	for _, command := range root.Commands() {
		command.Flags().SortFlags = false
	}
	completeValues(root)
	useConfig(root, c)
	root.AddCommand(buildCommands...)
	return root
}

func noCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usagef("no command was given.\nTry cvbsgen generate -o bars.wav, or see cvbsgen --help")
	}
	var names []string
	for _, command := range root.Commands() {
		names = append(names, command.Name())
	}
	return setting.Unknown("command", args[0], names)
}
