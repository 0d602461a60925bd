package ui

var bpeArea = area{}
