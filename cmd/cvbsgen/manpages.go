//go:build manpages

package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// The manual pages are made from the help. The tag keeps their converter out of the product.
func init() {
	buildCommands = append(buildCommands, &cobra.Command{
		Use: "manpages FOLDER", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			command.Root().DisableAutoGenTag = true
			header := &doc.GenManHeader{Source: "cvbsgen", Manual: "cvbsgen manual"}
			return doc.GenManTree(command.Root(), header, args[0])
		},
	})
}
