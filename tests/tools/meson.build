foreach name : ['counting', 'layers']
  test(name, find_program('python3'), args: files(name + '.py'), protocol: 'tap',
    env: tap_environment)
endforeach
