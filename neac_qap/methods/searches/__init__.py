"""What the host knows of the searches that programs carry out.

kinds     what a source may declare its search to be, which holds for a changed copy too
guards    what it may declare of the size of its numbers
proven    what holds only for our exact words, such as the twin and the depth of the stack
"""
