package ui

var iacArea = area{}
