package ui

var cardArea = area{}
