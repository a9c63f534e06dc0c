programs += {
  'order': files('order.c', 'graphs.c'),
  'order_isolation': files('isolation.c', 'graphs.c'),
  'order_stand_ins': files('stand_ins.c', 'graphs.c'),
}
