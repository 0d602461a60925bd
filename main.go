// Farescope is a diagnostic workbench for fare cards, garage files, gate
// controllers and electronic tickets.
package main

import (
	"os"

	"farescope/ui"
)

func main() { os.Exit(ui.Main()) }
