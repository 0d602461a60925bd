package ui

var rioArea = area{}
