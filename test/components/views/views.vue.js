import { useSelector } from 'keyfold/vue';
import { ref, watchEffect, watchPostEffect } from 'vue';

const Member = {
  props: ['store', 'id', 'onRender'],
  setup: (props) => ({ name: useSelector(props.store, (state) => state.users.get(props.id).name) }),
  template: '<li>{{ onRender(name) }}</li>',
};

export const Team = {
  components: { Member },
  props: ['store', 'onRender'],
  setup(props) {
    const team = ref('red');
    return { team, ids: useSelector(props.store, (state) => state.users.by.team.get(team.value).ids()) };
  },
  template: `<button @click="team = 'blue'" />
    <ul><Member v-for="id in ids" :key="id" :id :store :onRender /></ul>`,
};

export const Probe = {
  props: ['store', 'selector', 'isEqual', 'onValue', 'expose', 'onMount'],
  setup({ store, selector, isEqual, onValue, expose, onMount }) {
    const local = ref(0);
    const selected = useSelector(store, (state) => selector(state, () => local.value), isEqual);
    expose({ read: () => selected.value, setLocal: (value) => (local.value = value), selected });
    watchEffect(() => onValue(selected.value));
    watchPostEffect(() => onMount?.());
    return () => null;
  },
};
